from machine import mem8 as mem8
from machine import mem16 as mem16
from machine import mem32 as mem32

# The addresses of peripherals and the offsets of their registers, which vary with the chip.
def __getattr__(name: str) -> int: ...
