"""The assembler that serves the tick: linking its code, and filling and sealing frames.

`data(2, …)` emits the instruction named beside it, which MicroPython's assembler lacks.
"""

import micropython
from kabuki_constants import OP_FLAG, OP_LEVEL, SAMPLE_VALUES


@micropython.asm_thumb
def link_code(r0, r1):
    # Rewrites the code at r0 for run_code: each opcode to its entry in the halfwords at r1, and each
    # operand to an offset in bytes.
    b(FETCH)
    label(REWRITE)
    lsl(r3, r2, 1)
    add(r3, r3, r1)
    ldrh(r3, [r3, 0])
    strh(r3, [r0, 0])
    ldrh(r3, [r0, 2])
    lsl(r3, r3, 2)
    strh(r3, [r0, 2])
    ldrh(r4, [r0, 4])
    ldrh(r5, [r0, 6])
    # Operand b is always loaded as a slot, so a port goes in c. A port is as long as four slots.
    cmp(r2, OP_FLAG)
    itt(eq)
    lsl(r5, r4, 2)
    mov(r4, 0)
    cmp(r2, OP_LEVEL)
    it(eq)
    lsl(r5, r5, 2)
    lsl(r4, r4, 2)
    lsl(r5, r5, 2)
    strh(r4, [r0, 4])
    strh(r5, [r0, 6])
    add(r0, 8)
    label(FETCH)
    ldrh(r2, [r0, 0])
    cmp(r2, 0)
    bne(REWRITE)


@micropython.asm_thumb
def gather(r0, r1, r2, r3):
    # Copies into the sample frame at r0, from the slots at r1, those that the r3 halfwords at r2 name.
    add(r0, SAMPLE_VALUES)
    b(COUNT)
    label(COPY)
    data(2, 0xF832, 0x4B02)  # ldrh r4, [r2], #2
    data(2, 0xF851, 0x4024)  # ldr r4, [r1, r4, lsl #2]
    data(2, 0xC010)  # stmia r0!, {r4}
    label(COUNT)
    sub(r3, 1)
    bpl(COPY)


@micropython.asm_thumb
def seal(r0, r1):
    # Puts the CRC-32 of the r1 bytes at r0 after them, and returns 1 if it was there already.
    mov(r2, pc)  # The table, which follows the branch.
    b(BEGIN)
    # What four bits of each value leave after division by 0xEDB88320. A table for whole bytes takes 1 KB.
    data(4, 0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C)
    data(4, 0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C, 0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C)
    label(BEGIN)
    movwt(r3, 0xFFFFFFFF)
    b(COUNT)
    label(BYTE)
    data(2, 0xF810, 0x4B01)  # ldrb r4, [r0], #1
    eor(r3, r4)
    data(2, 0xF003, 0x040F)  # and r4, r3, #15
    data(2, 0xF852, 0x4024)  # ldr r4, [r2, r4, lsl #2]
    data(2, 0xEA84, 0x1313)  # eor r3, r4, r3, lsr #4
    data(2, 0xF003, 0x040F)  # and r4, r3, #15
    data(2, 0xF852, 0x4024)  # ldr r4, [r2, r4, lsl #2]
    data(2, 0xEA84, 0x1313)  # eor r3, r4, r3, lsr #4
    label(COUNT)
    sub(r1, 1)
    bpl(BYTE)
    mvn(r3, r3)
    ldr(r4, [r0, 0])  # These CPUs read and write a word at any address.
    str(r3, [r0, 0])
    cmp(r3, r4)
    ite(eq)
    mov(r0, 1)
    mov(r0, 0)
