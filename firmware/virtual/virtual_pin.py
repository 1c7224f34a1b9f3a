"""pyb.Pin, over the GPIO registers."""

from virtual_facts import MISSING, MODEL, find, integer, parse
from virtual_host import modify, read, write

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MODER, OTYPER, PUPDR, IDR, ODR, BSRR, AFR = 0, 4, 12, 16, 20, 24, 32
MODE_NAMES = {0: "IN", 1: "OUT", 17: "OPEN_DRAIN", 2: "ALT", 18: "ALT_OPEN_DRAIN", 3: "ANALOG"}
FUNCTIONS = (
    "1_TIM1 1_TIM2 2_TIM3 2_TIM4 2_TIM5 3_TIM8 3_TIM9 3_TIM10 3_TIM11 4_I2C1 4_I2C2 5_I2S2 5_SPI1 5_SPI2 "
    "6_I2S2 7_USART1 7_USART2 7_USART3 8_UART4 8_USART6 9_CAN1 9_CAN2 9_TIM12 9_TIM13 9_TIM14"
)
# Pins of a PYBv1.x that reach no header.
INNER_PINS = (
    "MMA_AVDD=B5 MMA_INT=B2 SD=A8 SD_SW=A8 SD_CK=C12 SD_CMD=D2 SD_D0=C8 SD_D1=C9 SD_D2=C10 SD_D3=C11 "
    "USB_DM=A11 USB_DP=A12 USB_ID=A10 USB_VBUS=A9"
)
# And of a Pyboard D.
INNER_PINS_D = "EN_3V3=F2 PULL_SCL=F1 PULL_SDA=H5"

lookup: dict[str, Any] = {"mapper": None, "dict": None, "debug": False}
by_name: dict[str, Any] = {}


def _setting(name: str, value: Any) -> Any:
    if value is MISSING:
        return lookup[name]
    lookup[name] = value


def find_pin(name: Any) -> Any:
    if isinstance(name, Pin):
        return name
    pin = lookup["mapper"] and lookup["mapper"](name)
    if pin is not None:
        if not isinstance(pin, Pin):
            raise ValueError("Pin.mapper didn't return a Pin object")
        return pin
    if lookup["dict"] and name in lookup["dict"]:
        return lookup["dict"][name]
    if not isinstance(name, str):
        raise TypeError("can't convert '%s' object to str implicitly" % type(name).__name__)
    if name not in by_name:
        raise ValueError("Pin(%s) doesn't exist" % name)
    return by_name[name]


class Pin:
    IN = PULL_NONE = 0
    OUT = OUT_PP = PULL_UP = 1
    ALT = AF_PP = PULL_DOWN = 2
    ANALOG = 3
    OPEN_DRAIN = OUT_OD = 17
    ALT_OPEN_DRAIN = AF_OD = 18
    IRQ_RISING = 0x10110000
    IRQ_FALLING = 0x10210000

    _cpu: str
    _port: int
    _bit: int
    _base: int
    _names: list[str]
    _spec: Any

    class board:
        pass

    class cpu:
        pass

    def __new__(cls, name: Any, *args: Any, **keywords: Any) -> Any:
        return find_pin(name)

    def __init__(self, name: Any, *args: Any, **keywords: Any) -> None:
        if args or keywords:
            self.init(*args, **keywords)

    def _field(self, register: int, width: int) -> int:
        at = self._bit * width
        return read(self._base, register + (at >> 3), 1) >> (at & 7) & (1 << width) - 1

    def _set_field(self, register: int, width: int, value: int) -> None:
        at = self._bit * width
        modify(self._base, register + (at >> 5) * 4, at & 31, width, value)

    def _configure(self, mode: int, pull: int = 0, alt: int = 0) -> None:
        if mode & 3 == 2:
            self._set_field(AFR, 4, alt)
        self._set_field(PUPDR, 2, pull)
        self._set_field(OTYPER, 1, mode >> 4)
        self._set_field(MODER, 2, mode & 3)

    def init(self, *args: Any, **keywords: Any) -> None:
        allowed = (("mode", MISSING), ("pull", None), ("af", -1), ("value", None), ("alt", -1))
        mode, pull, af, value, alt = parse(args, keywords, 3, *allowed)
        if integer(mode) not in MODE_NAMES:
            raise ValueError("invalid pin mode: %d" % mode)
        pull = 0 if pull is None else integer(pull)
        if not 0 <= pull <= 2:
            raise ValueError("invalid pin pull: %d" % pull)
        alt = af if alt == -1 else alt
        if mode & 3 == 2 and not 0 <= alt <= 15:
            raise ValueError("invalid pin af: %d" % alt)
        if value is not None:
            self.value(value)
        self._configure(mode, pull, alt)

    def value(self, level: Any = MISSING, *extra: Any) -> Any:
        if extra:
            raise TypeError("function expected at most 2 arguments, got %d" % (2 + len(extra)))
        if level is MISSING:
            return self._field(IDR, 1)
        write(self._base, BSRR if level else BSRR + 2, 1 << self._bit, 2)

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high = on
    low = off

    def mode(self) -> int:
        mode = self._field(MODER, 2)
        return mode | self._field(OTYPER, 1) << 4 if mode in (1, 2) else mode

    def pull(self) -> int:
        return self._field(PUPDR, 2)

    def af(self) -> int:
        return self._field(AFR, 4)

    def name(self) -> str:
        return self._cpu

    def names(self) -> list[str]:
        return [self._cpu] + sorted(self._names)

    def port(self) -> int:
        return self._port

    def pin(self) -> int:
        return self._bit

    def gpio(self) -> int:
        """As on a board, the address overflows a small int."""
        return self._base - 0x80000000

    def af_list(self) -> list[str]:
        """Only the functions that are simulated."""
        functions = ["AF%d_TIM%d" % (route["af"], route["timer"]) for route in self._spec["timers"]]
        for bus in MODEL["i2c"]:
            if bus["scl"] in self._names or bus["sda"] in self._names:
                functions.append("AF4_I2C%d" % bus["id"])
        for bus in MODEL["uarts"]:
            if any(bus.get(wire) in self._names for wire in ("tx", "rx", "rts", "cts")):
                kind = "USART" if bus["id"] in (1, 2, 3, 6) else "UART"
                functions.append("AF%d_%s%d" % (uart_function(bus["id"]), kind, bus["id"]))
        return functions

    def irq(self, handler: Any = None, trigger: int = IRQ_RISING | IRQ_FALLING, hard: bool = False) -> None:
        lookup["irq"](self, handler, trigger, hard)

    @staticmethod
    def mapper(function: Any = MISSING) -> Any:
        return _setting("mapper", function)

    @staticmethod
    def dict(names: Any = MISSING) -> Any:
        return _setting("dict", names)

    @staticmethod
    def debug(state: Any = MISSING) -> Any:
        return _setting("debug", state)

    def __repr__(self) -> str:
        text = "Pin(Pin.cpu.%s, mode=Pin.%s" % (self._cpu, MODE_NAMES[self.mode()])
        text += ("", ", pull=Pin.PULL_UP", ", pull=Pin.PULL_DOWN", "")[self.pull()]
        if self.mode() & 3 == 2:
            names = [name for name in self.af_list() if name.startswith("AF%d_" % self.af())]
            text += ", alt=%s" % ("Pin." + names[0] if names else self.af())
        return text + ")"


def uart_function(bus: int) -> int:
    return 7 if bus <= 3 else 8


def _add(name: str, cpu: str) -> None:
    pin = by_name.get(cpu)
    if not pin:
        pin = by_name[cpu] = object.__new__(Pin)
        pin._cpu = cpu
        pin._port = ord(cpu[0]) - 65
        pin._bit = int(cpu[1:])
        pin._base = 0x40020000 + 0x400 * pin._port
        pin._names = []
        pin._spec = find("pins", "cpu", cpu) or {"timers": []}
        setattr(Pin.cpu, cpu, pin)
    pin._names.append(name)
    by_name[name] = pin
    setattr(Pin.board, name, pin)


for _function in FUNCTIONS.split():
    setattr(Pin, "AF" + _function, int(_function[0]))
for _spec in MODEL["pins"]:
    _add(_spec["name"], _spec["cpu"])
for _pair in {"PYBV": INNER_PINS, "PYBD": INNER_PINS_D}.get(MODEL["name"][:4], "").split():
    _add(*_pair.split("="))
