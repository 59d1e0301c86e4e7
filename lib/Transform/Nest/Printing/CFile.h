// All the nests of a module as one file of C.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CFILE_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CFILE_H

#include "CNest.h"
#include "fixopt/Analysis/Report.h"

namespace fixopt {

/// As in "nest at line 7 of f", with a row only if the nest is left as it is.
/// \p Owner is the function of the program, of which the nest may be in a copy.
Report::Section sectionFor(const llvm::Function &Owner, const FoundNest &Found,
                           const SourceNames &Source);

class CFile {
public:
  explicit CFile(const llvm::Module &M) : M(M) {}

  /// Adds the function for a nest, or else a comment that says why there is
  /// none.
  std::optional<PrintedNest> add(const llvm::Function &Owner,
                                 const FoundNest &Found,
                                 const SourceNames &Source);
  /// Adds a comment on a function whose nests are not looked at.
  void addSkipped(const llvm::Function &Owner, StringRef Why);
  /// A name like \p Stem and a number, which neither the file nor the module
  /// has.
  std::string addName(StringRef Stem);

  /// The first has what precedes all functions.
  std::vector<Report::Section> sections() const;
  std::string text() const;

private:
  const llvm::Module &M;
  std::vector<Report::Section> Nests;
  std::map<std::string, std::string> Helpers;
  /// The last number after each stem.
  llvm::StringMap<unsigned> Numbers;
};

} // namespace fixopt

#endif
