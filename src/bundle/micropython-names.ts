/**
 * What MicroPython calls the members of its types, and of the modules that a Pyboard's firmware has use
 * for. Where one of our own names is the same it is not shortened, since `x.read` may be either.
 * Builtins that the firmware uses, names in capitals and those like `__init__` are also covered by rule.
 */
export const MICROPYTHON_NAMES: ReadonlySet<string> = new Set(
  `
ADCAll ADCBlock Accel BufferedWriter BytesIO DeflateIO Ellipsis ExtInt Flash I2CTarget IOBase MMCard
NotImplemented OrderedDict Pin PinBase RingIO SDCard Servo Signal SoftI2C SoftSPI StringIO Switch Timer
USBDevice VfsFat VfsLfs1 VfsLfs2 VfsPosix _machine _mpy a2b_base64 abs acos acosh add addressof af af_list
all alloc_emergency_exception_buf angle any append appendleft args argv array asin asinh asm_thumb atan
atan2 atanh atexit atten b2a_base64 bin bitstream block board bool bootloader buffer busy bytearray
bytearray_at byteorder bytes bytes_at calcsize calibration callable callback capture ceil center channel
chdir choice chr classmethod clear close collect compare compile complex const copy copysign cos cosh count
counter country cpu crc32 datetime debug decode deepsleep degrees deinit delattr delay deque dht_readinto
dict difference difference_update digest dir disable disable_irq discard divmod dump dumps dupterm
dupterm_notify duty duty_ns duty_u16 e elapsed_micros elapsed_millis enable enable_irq encode endswith
enumerate erf erfc errno errorcode eval exc_info exec execfile executable exit exp expm1 extend fabs
factorial fault_debug feed filter filtered_xyz find flags float floor flush fmod format freq frexp
from_bytes fromhex fromkeys frozenset gamma get getattr getcwd getenv getrandbits getsizeof getvalue globals
gmtime gpio hard_reset hasattr hash have_cdc heap_lock heap_locked heap_unlock help hex hexlify hid
hid_keyboard hid_mouse high id idle ilistdir implementation index indices inf info init input insert int
intensity intern intersection intersection_update ipoll irq irq_stats is_ready isalpha isclose isconnected
isdigit isdisjoint isenabled isfinite isinf isinstance islower isnan isspace issubclass issubset issuperset
isupper items itemsize iter join kbd_intr keys ldexp len lgamma lightsleep line list listdir load loads
locals localtime log log10 log2 low lower lstrip machine main map mapper max maxsize md5 mem16 mem32 mem8
mem_alloc mem_backup mem_current mem_free mem_info mem_peak mem_read mem_total mem_write memoryview micros
millis min mkdir mktime mode modf modify modules mount mpy name namedtuple names nan native nodename noise
object oct off on open opt_level ord pack pack_into partition path pend_throw period pi pin platform poll
pop popitem popleft port pow prescaler print print_exception property ps1 ps2 pull pulse_width
pulse_width_ns pulse_width_percent pulse_width_us putenv pwm pystack_use qstr_info radians randint random
randrange range read read_channel read_core_temp read_core_vbat read_core_vref read_timed read_timed_multi
read_u16 read_uv read_vref readchar readfrom readfrom_into readfrom_mem readfrom_mem_into readinto readline
readlines recv reg register regs release remove rename repl_info repl_uart replace repr reset reset_cause
reverse reversed rfind rindex rmdir rng round rpartition rsplit rstrip scan schedule seed seek select send
send_recv sendbreak sep servo set setattr setdefault setinterrupt setraw settrace sha1 sha256 sin sinh
sizeof sleep sleep_ms sleep_us slice soft_reset sort sorted source_freq speed split splitlines sqrt
stack_use standby start startswith stat staticmethod statvfs stderr stdin stdout step stop str strip struct
sum super swint symmetric_difference symmetric_difference_update sync sysname system tan tanh tau tcgetattr
tcsetattr tell threshold throw ticks_add ticks_cpu ticks_diff ticks_ms ticks_us tilt time time_ns
time_pulse_us to_bytes toggle triangle trigger trunc tuple txdone type udelay umount uname unhexlify uniform
union unique_id unlink unpack unpack_from unregister unsetenv update upper urandom usb_mode value values
version version_info viper wakeup wfi width write write_readinto write_timed writechar writeto writeto_mem
writevto x y z zip
`
    .trim()
    .split(/\s+/),
);
