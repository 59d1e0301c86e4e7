// Puts the compiled Runtime.c into the command, so that it needs no other file.
__asm__(".pushsection .rodata\n"
        ".globl FixOptMLRuntime, FixOptMLRuntimeEnd\n"
        "FixOptMLRuntime:\n"
        ".incbin \"" FIXOPT_ML_RUNTIME "\"\n"
        "FixOptMLRuntimeEnd:\n"
        ".popsection\n");
