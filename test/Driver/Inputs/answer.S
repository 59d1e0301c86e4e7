#define ANSWER 42
	.section .rodata
	.globl answer
	.balign 4
answer:	.long ANSWER
	.section .note.GNU-stack,"",%progbits
