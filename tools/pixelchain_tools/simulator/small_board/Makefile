# The small board: MicroPython for 32-bit Linux, under the ESP32 port's rules for memory and files.
# script/setup runs this with SOURCE (MicroPython's), BUILD and MICROPY_MPYCROSS, and again with COUNTING.
include $(SOURCE)/py/mkenv.mk

PROG = micropython-small
FROZEN_MANIFEST = $(TOP)/extmod/asyncio/manifest.py
MPY_LIB_DIR = $(TOP)
MICROPY_VFS_LFS2 = 1

include $(TOP)/py/py.mk
include $(TOP)/extmod/extmod.mk

CFLAGS += -m32 -msse2 -mfpmath=sse -Os -std=gnu11 -DNDEBUG -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64
CFLAGS += -fno-pie -fno-stack-protector -fcf-protection=none -U_FORTIFY_SOURCE
CFLAGS += -Wall -I. -I$(TOP) -I$(BUILD)
WATCHED = file_opencfg file_write file_close remove rename mkdir stat dir_open
LDFLAGS += -m32 -static -lm $(WATCHED:%=-Wl,--wrap=lfs2_%)

SRC_C = $(wildcard *.c) $(addprefix shared/, netutils/netutils.c timeutils/timeutils.c \
	runtime/gchelper_generic.c runtime/interrupt_char.c runtime/sys_stdio_mphal.c)
# Leave out the modules that are switched off, which would take most of the build's time.
MODULES = asyncio binascii deflate hashlib heapq json os random re select time uctypes vfs
SRC_EXTMOD_C := $(filter $(MODULES:%=extmod/mod%.c) $(addprefix extmod/vfs, .c _blockdev.c _lfs.c _reader.c) \
	shared/libc/printf.c, $(SRC_EXTMOD_C))
SRC_QSTR := $(filter-out extmod/%, $(SRC_QSTR)) $(SRC_C) $(SRC_EXTMOD_C)
OBJ = $(PY_CORE_O) $(BUILD)/frozen_content.o
OBJ += $(addprefix $(BUILD)/, $(SRC_C:.c=.o) $(SRC_EXTMOD_C:.c=.o) $(SRC_THIRDPARTY_C:.c=.o))

ifdef COUNTING
OBJ += $(BUILD)/counting/counting.o
$(PY_CORE_O) $(addprefix $(BUILD)/, $(SRC_EXTMOD_C:.c=.o)): CFLAGS += -fsanitize-coverage=trace-pc
TOLD = idf_init clock_gettime nanosleep ppoll wake_for commit_native_code mp_hal_ticks_cpu
LDFLAGS += $(TOLD:%=-Wl,--wrap=%)
endif

include $(TOP)/py/mkrules.mk
