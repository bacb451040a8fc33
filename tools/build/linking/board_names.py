"""Names that the ESP32's MicroPython has built in, as `dir` lists them in its own modules.

They cost no heap, so the build gives them to our own names. It also leaves them unchanged in the
source, where they may belong to one of MicroPython's objects. So an attribute of MicroPython's
must be listed here if a class of ours has one of the same name.
"""

_BOARD_NAMES = """
ADC ADCBlock AF_INET AF_INET6 AP_IF ARRAY ATTN_0DB ATTN_11DB ATTN_2_5DB ATTN_6DB AUTO
ArithmeticError AssertionError AttributeError BIG_ENDIAN BOOT BaseException BufferedWriter BytesIO
CERT_NONE CERT_OPTIONAL CERT_REQUIRED CTS CancelledError Counter DAC DECREMENT DEEPSLEEP
DEEPSLEEP_RESET DOWN DRIVE_0 DRIVE_1 DRIVE_2 DRIVE_3 DeflateIO EACCES EADDRINUSE EAGAIN EALREADY
EBADF ECONNABORTED ECONNREFUSED ECONNRESET EEXIST EHOSTUNREACH EINPROGRESS EINVAL EIO EISDIR ENOBUFS
ENODEV ENOENT ENOMEM ENOTCONN EOFError EOPNOTSUPP EPERM ETIMEDOUT EXT0_WAKE EXT1_WAKE Ellipsis
Encoder Event Exception FALLING FLOAT32 FLOAT64 FrameBuffer FrameBuffer1 GS2_HMSB GS4_HMSB GS8 GZIP
GeneratorExit HARD_RESET HEAP_DATA HEAP_EXEC HOLD I2C I2S IF_AP IF_STA IGNORE IN INCREMENT INT INT16
INT32 INT64 INT8 INV_CTS INV_RTS INV_RX INV_TX IOBase IOQueue IPPROTO_IP IPPROTO_TCP IPPROTO_UDP
IP_ADD_MEMBERSHIP IRQ_BREAK IRQ_FALLING IRQ_MAX IRQ_MIN IRQ_RISING IRQ_RX IRQ_RXIDLE IRQ_THRESHOLD0
IRQ_THRESHOLD1 IRQ_ZERO ImportError IndentationError IndexError KeyError KeyboardInterrupt LAN
LITTLE_ENDIAN LOG_DEBUG LOG_ERROR LOG_INFO LOG_NONE LOG_VERBOSE LOG_WARNING LONG LONGLONG LSB Lock
LockType LookupError Loop MATCH_ROM MBEDTLS_VERSION MODE_11B MODE_11G MODE_11N MODE_LR MONO
MONO_HLSB MONO_HMSB MONO_VLSB MSB MSG_DONTWAIT MSG_PEEK MVLSB MemoryError NATIVE NORMAL NVS
NameError NotImplemented NotImplementedError ONE_SHOT OPEN_DRAIN OSError OUT OneWire OneWireError
OrderedDict OverflowError PCNT PERIODIC PIN_WAKE PM_NONE PM_PERFORMANCE PM_POWERSAVE POLLERR POLLHUP
POLLIN POLLOUT PPP PROTOCOL_DTLS_CLIENT PROTOCOL_DTLS_SERVER PROTOCOL_TLS_CLIENT PROTOCOL_TLS_SERVER
PTR PULL_DOWN PULL_UP PULSE_MAX PWM PWRON_RESET Partition Pin RAW RESERVE_MEM REVERSE RGB565 RISING
RMT RTC RTS RUNNING RX RingIO RuntimeError SDCard SEARCH_ROM SHORT SKIP_ROM SLEEP SOCK_DGRAM
SOCK_RAW SOCK_STREAM SOFT_RESET SOL_SOCKET SO_BINDTODEVICE SO_BROADCAST SO_REUSEADDR SPI SSLContext
STAT_ASSOC_FAIL STAT_BEACON_TIMEOUT STAT_CONNECTING STAT_CONNECT_FAIL STAT_GOT_IP
STAT_HANDSHAKE_TIMEOUT STAT_IDLE STAT_NO_AP_FOUND STAT_WRONG_PASSWORD STA_IF STEREO Server Signal
SingletonGenerator SoftI2C SoftSPI StopAsyncIteration StopIteration Stream StreamReader StreamWriter
StringIO SyntaxError SystemExit TCP_NODELAY TIMER_WAKE TOUCHPAD_WAKE TX TYPE_APP TYPE_DATA Task
TaskQueue ThreadSafeFlag TimeoutError Timer TouchPad TypeError UART UINT UINT16 UINT32 UINT64 UINT8
ULONG ULONGLONG ULP ULP_WAKE UP USHORT UnicodeError VOID ValueError VfsFat VfsLfs2 ViperTypeError
WAKEUP_ALL_LOW WAKEUP_ANY_HIGH WAKE_HIGH WAKE_LOW WDT WDT_RESET WIDTH_10BIT WIDTH_11BIT WIDTH_12BIT
WIDTH_9BIT WLAN ZLIB ZeroDivisionError a2b_base64 abs accept aclose acos acosh acquire active add
addressof aes all alloc_emergency_exception_buf allocate_lock any append appendleft argv array asin
asinh atan atan2 atanh atten awrite awritestr b2a_base64 bin bind bitstream bitstream_channel blit
block board bool bytearray bytearray_at byteorder bytes bytes_at calcsize call_exception_handler
callable ceil center chdir choice chr classmethod clear clock_div collect commit compile complex
config connect const copy copysign core cos cosh count country crc32 crc8 create_task cur_task
current_task datetime decode decrypt deepsleep default_exception_handler degrees deinit delattr
deleter deque dht_readinto dict difference difference_update digest dir disable disable_irq discard
disconnect divmod drain dump dumps dupterm dupterm_notify duty duty_ns duty_u16 e ellipse enable
enable_irq encode encrypt endswith enumerate erase_key erf erfc errorcode eval event exec execfile
exit exp expm1 extend fabs factorial feed fill fill_rect filter find flash_erase flash_read
flash_size flash_user_start flash_write float floor fmod format freq frexp from_bytes fromhex
fromkeys frozenset gamma gather get get_blob get_ciphers get_event_loop get_exception_handler
get_extra_info get_i32 get_ident get_next_update getaddrinfo getattr getcwd getrandbits getter
getvalue globals gmtime gpio_deep_sleep_hold gpio_matrix_in gpio_matrix_out hasattr hash heap_lock
heap_unlock heapify heappop heappush help hex hexlify hline host hostname id idf_heap_info idle
ifconfig ilistdir implementation index inf info init input insert int intersection
intersection_update io ipconfig irq is_set isalpha isclose isconnected isdigit isdisjoint isenabled
isfinite isinf isinstance islower isnan isspace issubclass issubset issuperset isupper iter join
kbd_intr ldexp len lgamma libc_ver lightsleep line list listdir listen load load_binary
load_cert_chain load_verify_locations loads locals localtime locked log log10 log2 loop lower lstrip
makefile map mark_app_valid_cancel_rollback match max maxsize md5 mem16 mem32 mem8 mem_alloc
mem_free mem_info memory memoryview min mkdir mkfs mktime modf modules mount namedtuple nan
new_event_loop next object oct off on open open_connection opt_level ord osdebug pack pack_into
partition path peek phase phases phy_mode pi pixel platform polar poll poly pop popitem popleft pow
print print_exception property ps1 ps2 push python_compiler qstr_info queue_read queue_write radians
randint random randrange range raw_temperature read_u16 read_uv readbit readblocks readbyte
readexactly readfrom readfrom_into readfrom_mem readfrom_mem_into rect recv recvfrom release remove
rename replace repr reset reset_cause reverse reversed rfind rindex rmdir round rpartition rsplit
rstrip run run_forever run_until_complete scan schedule scroll search seed select select_rom sendall
sendbreak sendto sep set set_blob set_boot set_ciphers set_exception_handler set_i32
set_wakeup_period setattr setdefault setsockopt setter settime settimeout sha1 sha256 shift sin sinh
sizeof sleep sleep_ms sleep_us slice socket soft_reset sort sorted source_freq split splitlines sqrt
stack_size stack_use start start_new_thread start_server startswith stat staticmethod status statvfs
stderr stdin stdout stop str stream_awrite strip struct sub sum super symmetric_difference
symmetric_difference_update sync sys tan tanh tau tell text threshold ticks ticks_add ticks_cpu
ticks_diff ticks_ms ticks_us time time_ns time_pulse_us timeout tls to_bytes toggle trunc tuple
txdone type umount uname unhexlify uniform union unique_id unlink unpack unpack_from update upper
urandom values verify_mode version version_info vline wait wait_closed wait_done wait_for
wait_for_ms wait_io_event wake_on_ext0 wake_on_ext1 wake_on_touch wake_on_ulp wake_reason width
wrap_socket write_pulses write_readinto writebit writeblocks writebyte writeto writeto_mem writevto
zip
"""
# MicroPython looks for these on our objects, or has them only in some builds. None is given away.
_PROTOCOL_NAMES = """
args cancel channel close coro data done drive errno fileno flush group groups ioctl items keys pull
read readinto readline seek send setblocking state throw value write
"""

BOARD_NAMES = _BOARD_NAMES.split()
PROTOCOL_NAMES = _PROTOCOL_NAMES.split()
