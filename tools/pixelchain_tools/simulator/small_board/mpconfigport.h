// The ESP32 port's choices, as far as they change what a program can do or what it costs in heap.
#include <alloca.h>
#include <stddef.h>
#include <stdint.h>

#define MICROPY_CONFIG_ROM_LEVEL (MICROPY_CONFIG_ROM_LEVEL_EXTRA_FEATURES)
#define MICROPY_ALLOC_PATH_MAX (128)
#define MICROPY_ENABLE_EMERGENCY_EXCEPTION_BUF (1)
#define MICROPY_ENABLE_GC (1)
#define MICROPY_ERROR_REPORTING (MICROPY_ERROR_REPORTING_NORMAL)
#define MICROPY_FLOAT_IMPL (MICROPY_FLOAT_IMPL_FLOAT)
#define MICROPY_GC_SPLIT_HEAP (1)
#define MICROPY_GC_SPLIT_HEAP_AUTO (1)
#define MICROPY_LONGINT_IMPL (MICROPY_LONGINT_IMPL_MPZ)
#define MICROPY_OPT_COMPUTED_GOTO (1)
#define MICROPY_PERSISTENT_CODE_LOAD (1)
#define MICROPY_PY_ALL_INPLACE_SPECIAL_METHODS (1)
#define MICROPY_PY_HASHLIB_SHA1 (1)
#define MICROPY_PY_IO_BUFFEREDWRITER (1)
#define MICROPY_PY_OS_URANDOM (1)
#define MICROPY_PY_STR_BYTES_CMP_WARN (1)
#define MICROPY_PY_SYS_PLATFORM "esp32"
#define MICROPY_READER_VFS (1)
#define MICROPY_VFS (1)
#define MICROPY_WARNINGS (1)

// Where this computer differs.
#define MICROPY_EMIT_X86 (1)
#define MICROPY_HELPER_REPL (0)
#define MICROPY_PY_BUILTINS_HELP (0)
#define MICROPY_PY_BUILTINS_INPUT (0)
#define MICROPY_PY_FRAMEBUF (0)
#define MICROPY_PY_PLATFORM (0)
#define MICROPY_PY_OS_INCLUDEFILE "os.h"
#define MICROPY_PY_RANDOM_SEED_INIT_FUNC (mp_hal_ticks_us())
#define MICROPY_SSL_AXTLS (1) // Only so that hashlib takes the SHA-1 in lib/axtls.
#define MICROPY_USE_INTERNAL_PRINTF (0)
#define MP_STATE_PORT MP_STATE_VM

typedef int mp_int_t;
typedef unsigned int mp_uint_t;
typedef long mp_off_t;

void *take_area(size_t bytes);
void return_area(void *area);
void *commit_native_code(void *code, size_t bytes);
void wait_for_tick(void);
mp_uint_t mp_hal_ticks_us(void);

#define MP_PLAT_ALLOC_HEAP take_area
#define MP_PLAT_FREE_HEAP return_area
#define MP_PLAT_COMMIT_EXEC(code, bytes, relocations) ((void)relocations, commit_native_code(code, bytes))
#define MICROPY_INTERNAL_WFE(timeout_ms) wait_for_tick()
