// Machine IR as text, at every stage.
#ifndef FIXOPT_VLIW_ASSEMBLY_H
#define FIXOPT_VLIW_ASSEMBLY_H

#include "fixopt/VLIW/MachineIR.h"

namespace fixopt::vliw {

inline constexpr unsigned AssemblyVersion = 1;

void printAssembly(const Program &Code, const Machine &Target, raw_ostream &OS);
/// Refuses what the next stage, or the simulator, could not work on.
Expected<Program> parseAssembly(const TextFile &File, const Machine &Target);

std::string registerName(unsigned Register);
std::string toText(const Operand &Value, const Procedure &P,
                   const Program &Code);
/// Without its targets and alias facts.
std::string toText(const Op &Operation, const Procedure &P,
                   const Program &Code);
/// With the targets that it has in \p Home.
std::string toText(const Op &Operation, const Block &Home, const Procedure &P,
                   const Program &Code);

} // namespace fixopt::vliw

#endif
