// RapidJSON (Debian: rapidjson-dev): writing, parsing, and copying.
#include <rapidjson/document.h>
#include <rapidjson/prettywriter.h>

#include <cstdio>
#include <string>

int main() {
  rapidjson::StringBuffer Text;
  rapidjson::PrettyWriter<rapidjson::StringBuffer> Writer(Text);
  Writer.StartArray();
  for (int I = 0; I < 20000; ++I) {
    Writer.StartObject();
    Writer.Key("id"), Writer.Int(I);
    Writer.Key("name"), Writer.String(("row\t" + std::to_string(I * 7919)).c_str());
    Writer.Key("ratio"), Writer.Double(I / 7.0);
    Writer.EndObject();
  }
  Writer.EndArray();
  size_t Sum = 0;
  for (int Round = 0; Round < 12; ++Round) {
    rapidjson::Document Rows, Copy;
    Rows.Parse(Text.GetString());
    Copy.CopyFrom(Rows, Copy.GetAllocator());
    rapidjson::StringBuffer Again;
    rapidjson::Writer<rapidjson::StringBuffer> Compact(Again);
    Copy.Accept(Compact);
    Sum += Again.GetSize() + Copy[Round]["id"].GetInt();
  }
  std::printf("%zu\n", Sum);
}
