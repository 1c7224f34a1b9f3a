"""The `pyb` module."""

import virtual_analog as _analog
import virtual_facts as _facts
import virtual_files as _files
import virtual_host as _host
import virtual_machine as _machine
import virtual_time as _time
from virtual_analog import ADC as ADC
from virtual_extint import ExtInt as ExtInt
from virtual_extint import Switch as Switch
from virtual_irq import disable_irq as disable_irq
from virtual_irq import enable_irq as enable_irq
from virtual_led import LED as LED
from virtual_pin import Pin as Pin
from virtual_rtc import RTC as RTC
from virtual_servo import Servo as Servo
from virtual_timer import Timer as Timer
from virtual_uart import UART as UART
from virtual_usb import USB_VCP as USB_VCP

if _facts.MODEL["accelerometer"]:
    Accel = _analog.Accel
if _facts.find("pins", "dac", 1):
    DAC = _analog.DAC

delay, udelay, millis, micros = _time.sleep_ms, _time.sleep_us, _time.ticks_ms, _time.ticks_us
freq, rng, unique_id, wfi = _machine.freq, _machine.rng, _machine.unique_id, _machine.idle
hard_reset, stop, standby = _machine.reset, _machine.lightsleep, _machine.deepsleep
sync = _files.sync

_main = "main.py"


def elapsed_millis(start: int) -> int:
    return millis() - start & 0x3FFFFFFF


def elapsed_micros(start: int) -> int:
    return micros() - start & 0x3FFFFFFF


def main(path: str) -> None:
    global _main
    _main = path


def repl_uart() -> None:
    """The REPL is only ever on USB."""


def usb_mode(*mode: str | None, **options: object) -> str | None:
    """USB starts after boot.py, and stays as it is until a hard reset."""
    if not mode:
        return _host.usb_mode()
    _host.usb_mode(mode[0])
