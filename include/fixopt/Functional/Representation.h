// How values look at run time. The run-time support, in C, includes this too.
//
// A value is a word. An integer n is 2n, so that sums and comparisons need no
// correction and wrap at 63 bits by themselves. An object is aligned to 16
// bytes, and a value that refers to it is its address plus an odd kind.
#ifndef FIXOPT_FUNCTIONAL_REPRESENTATION_H
#define FIXOPT_FUNCTIONAL_REPRESENTATION_H

enum MLKind {
  // Kinds 1, 3, 5 and 7 are just one to four fields. They serve the types that
  // have only one constructor with fields, so a list cell is two words.
  MLMaxBareFields = 4,
  /// A header, which is tag + (fields << MLHeaderShift), and the fields.
  MLTagged = 9,
  /// Code, the number of parameters, and captures.
  MLClosure = 11,
  /// The length, and the bytes.
  MLString = 13,
  /// Code or null, the value once the code is null, and captures.
  MLThunk = 15,
  MLKindMask = 15
};

enum MLLayout {
  MLHeaderShift = 32,
  MLGranuleBytes = 16,
  /// Objects of fewer granules than this come from free lists.
  MLFreeLists = 16
};

enum MLStack {
  MLDefaultStackMebibytes = 256,
  /// The turns of a loop that stands for a recursion: as many as the smallest
  /// frames would allow. Otherwise one that never ends would not overflow.
  MLMaxHoles = 1 << 24
};

enum MLCounter {
  MLListCells,
  MLTuples,
  MLOtherData,
  MLClosures,
  MLThunks,
  MLStrings,
  MLCounters
};

#endif
