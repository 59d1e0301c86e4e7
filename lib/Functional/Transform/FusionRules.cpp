#include "FusionRules.h"

#include "fixopt/Functional/Effects.h"

namespace fixopt::ml {

static constexpr unsigned ReordersProducer = FusionRule::ReordersProducer,
                          ReordersConsumer = FusionRule::ReordersConsumer,
                          Late = FusionRule::Late;

// There is no rule for mapi after filter or rev, nor for rev moving past mapi:
// an index does not commute with them.
static constexpr FusionRule Rules[] = {
    {"foldl", "map"},
    {"foldl", "mapi"},
    {"foldl", "filter"},
    {"foldl", "filter_map"},
    {"foldl", "concat_map"},
    {"foldl", "tabulate"},
    {"foldl", "append"},
    {"foldl", "rev"},
    {"foldl", "to_list"},

    {"foldli", "map"},
    {"foldli", "mapi"},
    {"foldli", "tabulate"},
    {"foldli", "filter"},
    {"foldli", "filter_map"},
    {"foldli", "concat_map"},
    {"foldli", "append"},
    {"foldli", "to_list"},

    {"foldr", "map", ReordersProducer},
    {"foldr", "filter", ReordersProducer},
    {"foldr", "filter_map", ReordersProducer},
    {"foldr", "concat_map", ReordersProducer},
    {"foldr", "tabulate", ReordersProducer},
    {"foldr", "append"},
    {"foldr", "rev"},

    {"map", "map"},
    {"map", "mapi"},
    {"map", "tabulate"},
    {"map", "filter"},
    {"map", "filter_map"},
    {"map", "rev", ReordersConsumer | Late},
    {"mapi", "map"},
    {"mapi", "mapi"},
    {"mapi", "tabulate"},

    {"filter", "filter"},
    {"filter", "map"},
    {"filter", "filter_map"},
    {"filter", "tabulate", Late},
    {"filter", "rev", ReordersConsumer | Late},
    {"filter_map", "map"},
    {"filter_map", "filter"},
    {"filter_map", "filter_map"},
    {"filter_map", "tabulate", Late},
    {"filter_map", "rev", ReordersConsumer | Late},
    {"concat_map", "map"},
    {"concat_map", "filter"},

    {"rev", "rev"},
    {"rev", "tabulate", ReordersProducer},
    {"rev", "map", ReordersProducer},
    {"rev", "filter", ReordersProducer},
    {"rev", "filter_map", ReordersProducer},
    {"rev", "map", Late, "late_"},
    {"rev", "mapi", Late, "late_"},
    {"rev", "filter", Late, "late_"},
    {"rev", "filter_map", Late, "late_"},
    {"rev", "concat_map", Late, "late_"},
    {"rev", "tabulate", Late, "late_"},
    {"rev", "append", Late, "late_"},
    {"rev", "to_list", Late, "late_"},

    {"tree_map", "tree_map"},
    {"tree_map", "from_list"},
    {"tree_fold", "tree_map"},
    {"tree_fold", "from_list"},
    {"to_list", "tree_map"},
    {"to_list", "from_list"}};

ArrayRef<FusionRule> allFusionRules() { return Rules; }

std::string FusionRule::replacement() const {
  return ("Rule." + Prefix + Consumer + "__" + Producer).str();
}

bool FusionRule::allows(EffectSet OfProducer, EffectSet OfConsumer) const {
  return commute(OfProducer, OfConsumer) &&
         (!(Properties & ReordersProducer) ||
          commute(OfProducer, OfProducer)) &&
         (!(Properties & ReordersConsumer) || commute(OfConsumer, OfConsumer));
}

} // namespace fixopt::ml
