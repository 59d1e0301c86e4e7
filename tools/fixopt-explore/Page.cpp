#include "Page.h"

#include "fixopt/Analysis/Report.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Base64.h"
#include "llvm/Support/Compression.h"

using namespace llvm;

namespace fixopt::explore {

static constexpr StringRef Html =
#include "Html.inc"
    ;
static constexpr StringRef Style =
#include "Style.inc"
    ;
static constexpr StringRef Script =
#include "Script.inc"
    ;

std::string validText(StringRef Text) {
  return json::isUTF8(Text) ? Text.str() : json::fixUTF8(Text);
}

void writeReport(json::OStream &Json, const Report &R) {
  Json.rawValue([&](raw_ostream &OS) { R.print(OS, ReportFormat::Json); });
}

void Page::add(const Twine &Name, function_ref<void(json::OStream &)> Fill) {
  constexpr size_t WorthPacking = 4096;
  std::string Text;
  {
    raw_string_ostream Buffer(Text);
    json::OStream Json(Buffer);
    Fill(Json);
  }
  raw_string_ostream OS(Pieces);
  OS << "<script id=\"" << Name << "\" type=\"application/";
  if (Text.size() > WorthPacking && compression::zlib::isAvailable()) {
    SmallVector<uint8_t, 0> Packed;
    compression::zlib::compress(arrayRefFromStringRef(Text), Packed);
    OS << "zlib\">" << encodeBase64(Packed);
  } else {
    // With no '<' left, no text can end the element or open a comment in it.
    OS << "json\">";
    interleave(split(Text, '<'), OS, "\\u003c");
  }
  OS << "</script>\n";
}

void Page::print(raw_ostream &OS) const {
  auto [Head, Rest] = Html.split("<!-- style -->");
  auto [Body, End] = Rest.split("<!-- scripts -->");
  OS << Head << "<style>\n"
     << Style << "</style>" << Body << Pieces << "<script>\n"
     << Script << "</script>" << End;
}

} // namespace fixopt::explore
