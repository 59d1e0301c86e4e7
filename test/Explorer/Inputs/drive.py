"""Uses the explorer's pages as a reader would. Run in a folder that holds them."""
import os
import sys
import unittest

from browser import Browser

VIEWS = ["Facts", "Control flow", "Solver", "Passes", "Points-to", "Dependences",
         "VLIW schedule"]
CHOSEN_LINE = ".line[aria-selected=true] .number"
CHOSEN_NODE = ".node[aria-pressed=true] b"


def setUpModule():
    global page
    page = Browser()
    unittest.addModuleCleanup(page.close)


def visit_everything():
    functions = page.texts("#function option")
    for function in {functions[0], functions[-1]}:
        page.choose("function", function)
        for view in VIEWS:
            page.click("#tabs button", view)
            assert page.text("#view").strip(), (function, view)
    page.click("#tabs button", "Control flow")
    for analysis in page.texts("#analysis option"):
        page.choose("analysis", analysis)


class Tour(unittest.TestCase):
    def test_facts_stand_beside_their_lines(self):
        page.open("tour.html")
        self.assertEqual(page.text("#line-19 .note"), "{steps}")
        for analysis, line, fact in [
                ("intervals", 13, "n = [2, max], steps = [0, 999]"),
                ("reaching-defs", 19, "steps@17"), ("loops", 12, "depth: {1}"),
                ("induction", 26, "trip count: {max(0, n)}"),
                ("points-to", 47, "at@47: {first, malloc@39}"),
                ("call-graph", 52, "pair_sum"), ("escape", 39, "malloc@39")]:
            page.choose("analysis", analysis)
            self.assertIn(fact, page.text(f"#line-{line} .note"))

    def test_graph_and_source_lead_to_each_other(self):
        page.open("tour.html", "view=flow")
        page.click("#line-16")
        self.assertEqual(page.text(CHOSEN_NODE), "if.else")
        page.click(".node", "while.end")
        self.assertEqual(page.text(CHOSEN_LINE), "19")
        self.assertEqual(len(page.texts("svg > path")), 11)
        tops = page.evaluate("[...document.querySelectorAll('.node')]"
                             ".map(node => node.offsetTop)")
        self.assertLess(len(set(tops)), len(tops), "branches stand side by side")

    def test_solver_steps_to_the_solution(self):
        page.open("tour.html", "view=solver")
        counts = dict(zip(page.texts(".strategies button > :first-child"),
                          map(int, page.texts(".strategies b"))))
        self.assertEqual(len(counts), 8)
        self.assertGreater(counts["naive"], counts["sweep"])
        self.assertEqual(len(page.texts("#worklist .fact")), 8)
        page.click(".strategies button", "fifo")
        page.press(*"n" * counts["fifo"])
        self.assertIn(f"Step {counts['fifo']} of {counts['fifo']}", page.text("#step"))
        self.assertEqual(page.texts("#worklist .fact"), [])
        self.assertIn("while.condnsteps", page.texts("#values tr"))

    def test_passes_show_diffs_and_remarks(self):
        page.open("tour.html", "view=passes&function=1")
        self.assertIn("alloca", page.text("#diff .minus"))
        self.assertIn("phi", page.text("#diff .plus"))
        for pipeline in page.texts("#pipeline option"):
            page.choose("pipeline", pipeline)
            page.click(".steps button", "loop-nest")
            self.assertIn("interchanged loops", page.text("#view table"))
            self.assertIn("loop", page.text("#line-23.applied .note"))
            self.assertIn("left a loop nest", page.text("#line-35.missed .note"))

    def test_pointers_dependences_and_schedule(self):
        page.open("tour.html", "view=pointers&function=3")
        self.assertIn("first+8 → malloc@39",
                      page.text(".node").replace("→ unknown", ""))
        page.click(".node", "at")
        self.assertEqual(page.text(CHOSEN_LINE), "46")
        page.open("tour.html", "view=dependences&function=1")
        self.assertIn("(=, =, <)", page.text("#view").replace("\xa0", " "))
        page.press("7")
        self.assertEqual(page.texts(".schedule thead th")[:5],
                         ["cycle", "slot 1", "slot 2", "slot 3", "slot 4"])
        self.assertIn("st [", page.text("td.unit-memory"))

    def test_keyboard_alone(self):
        page.open("tour.html")
        page.press(*["Tab"] * 5, "ArrowRight")
        self.assertEqual(page.text("#tabs [aria-selected=true]"), "Control flow")
        page.press("Tab", "ArrowDown", "ArrowDown", "j")
        self.assertEqual((page.text(CHOSEN_LINE), page.text(CHOSEN_NODE)),
                         ("13", "while.body"))
        page.press("Tab", "End")
        self.assertEqual(page.evaluate("document.activeElement.ariaPressed"), "true")
        self.assertNotEqual(page.text(CHOSEN_LINE), "13")
        page.press("]")
        self.assertEqual(page.text("#function :checked"), "multiply")

    def test_both_themes_have_contrast(self):
        def luminance(colour):
            parts = [int(part) / 255 for part in colour[4:-1].split(",")]
            return sum(weight * ((part + 0.055) / 1.055) ** 2.4
                       for weight, part in zip((0.2126, 0.7152, 0.0722), parts))

        page.open("tour.html", "view=passes")
        papers = []
        for scheme in ("dark", "light"):
            page.prefer(scheme)
            paper, *inks = map(luminance, page.evaluate(
                "[getComputedStyle(document.body).backgroundColor, ...new Set("
                "[...document.body.querySelectorAll('*')]"
                ".map(e => getComputedStyle(e).color))]"))
            papers.append(paper)
            for ink in inks:
                contrast = (max(ink, paper) + 0.05) / (min(ink, paper) + 0.05)
                self.assertGreater(contrast, 4.5)
        self.assertLess(*papers)

    def test_screenshots(self):
        for scheme in ("dark", "light"):
            page.prefer(scheme)
            for view, function, line in [
                    ("facts", 0, 13), ("flow", 0, 13), ("solver", 0, 13),
                    ("passes", 1, 23), ("pointers", 3, 46), ("dependences", 1, 28),
                    ("schedule", 0, 10)]:
                page.open("tour.html", f"view={view}&function={function}&line={line}")
                page.press(*"nnnn")
                page.screenshot(f"{view}-{scheme}.png")
                self.assertFalse(page.evaluate(
                    "document.body.scrollWidth > innerWidth"), "it fits the window")


class OtherInput(unittest.TestCase):
    def test_text_stays_text(self):
        page.requests.clear()
        page.open("hostile.html")
        with open(sys.argv[1], encoding="utf-8") as source:
            self.assertEqual(page.texts(".line .text"), source.read().splitlines())
        self.assertEqual(page.texts("#function option")[0], "größe")
        self.assertIn("</script><img src=x>", page.texts("#function option")[1])
        self.assertIn("変数", page.text(".note"))
        self.assertEqual(page.text("#file-name"), "<img src=x>&\"é.cpp")
        visit_everything()
        self.assertIsNone(page.evaluate("window.broken"))
        self.assertEqual(page.texts("img, iframe"), [])
        self.assertEqual([url for url in page.requests
                          if not url.startswith(("file:", "about:", "blob:"))], [])

    def test_ir_is_its_own_source(self):
        page.open("ir.html", "view=flow")
        page.click(".node", "while.end")
        self.assertRegex(page.text(".line[aria-selected=true] .text"), "load i32")
        visit_everything()

    def test_a_long_file_is_drawn_only_where_it_is_seen(self):
        page.open("long.html", "analysis=live")
        page.click("#line-1")
        page.press("End")
        self.assertGreater(int(page.text(CHOSEN_LINE)), 3000)
        self.assertLess(len(page.texts(".line")), 800)
        self.assertIn("{", page.text(".note"))
        visit_everything()

    def test_function_narrows_the_page(self):
        page.open("narrow.html")
        self.assertEqual(page.texts("#function option"), ["f7"])
        self.assertLess(os.path.getsize("narrow.html") * 5,
                        os.path.getsize("long.html"))


unittest.main(argv=sys.argv[:1])
