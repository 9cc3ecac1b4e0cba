// Makes the small board `micropython-counting`, which counts its work and asks for the time.
//
// The compiler reports each basic block of MicroPython's own code. Once `gauges.clock_is_modelled` is
// set, each look at the clock, wait, poll of a socket and call of a kernel goes to
// benchmarks/modelled_board.py, with the blocks since the last, and gets the time as its answer.
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "../board.h"
#include "py/objtype.h"

enum { EVENT_WORK = 7, MOST_KERNELS = 256, JUMP_BYTES = 16 };
typedef enum { LOOK, SLEEP, WAIT, POLL_SOCKET, KERNEL } step_t;

extern mp_obj_module_t esp32_module, machine_module, network_module;
static uint32_t blocks, told_blocks, in_stand_in;

void __sanitizer_cov_trace_pc(void) {
    blocks += !in_stand_in;
}

// The stand-ins' work and garbage are left out. The model knows what the real drivers cost.
static mp_obj_t call_stand_in(mp_obj_t self, size_t count, size_t keywords, const mp_obj_t *args) {
    size_t garbage = MP_STATE_MEM(gc_alloc_amount);
    MP_STATE_MEM(gc_alloc_amount) = 0;
    in_stand_in++;
    mp_obj_t volatile result = MP_OBJ_NULL;
    nlr_buf_t failure;
    if (!nlr_push(&failure)) {
        result = MP_OBJ_TYPE_GET_SLOT(&mp_type_fun_bc, call)(self, count, keywords, args);
        nlr_pop();
    }
    in_stand_in--;
    MP_STATE_MEM(gc_alloc_amount) = garbage;
    if (result == MP_OBJ_NULL) {
        nlr_jump(failure.ret_val);
    }
    return result;
}
static MP_DEFINE_CONST_OBJ_TYPE(stand_in_type, MP_QSTR_function, MP_TYPE_FLAG_BINDS_SELF, call, call_stand_in);

static void mark_stand_ins(mp_map_t *names) {
    for (size_t i = 0; i < names->alloc; i++) {
        mp_obj_t value = mp_map_slot_is_filled(names, i) ? names->table[i].value : mp_const_none;
        if (mp_obj_is_type(value, &mp_type_fun_bc)) {
            ((mp_obj_base_t *)value)->type = &stand_in_type;
        } else if (mp_obj_is_type(value, &mp_type_type) && mp_obj_is_instance_type((mp_obj_type_t *)value)) {
            mark_stand_ins(&MP_OBJ_TYPE_GET_SLOT((mp_obj_type_t *)value, locals_dict)->map);
        }
    }
}

// main.c calls this once they are loaded.
void __real_idf_init(void);
void __wrap_idf_init(void) {
    mark_stand_ins(&esp32_module.globals->map);
    mark_stand_ins(&machine_module.globals->map);
    mark_stand_ins(&network_module.globals->map);
    __real_idf_init();
}

// For scripts that want the count alone.
mp_uint_t __wrap_mp_hal_ticks_cpu(void) {
    return blocks;
}

static uint64_t tell(step_t step, uint32_t duration_us, const void *data, size_t bytes) {
    uint32_t header[8] = {EVENT_WORK, step, 0, blocks - told_blocks, duration_us, [7] = bytes};
    uint64_t time_ns;
    told_blocks = blocks;
    world_exchange(header, data, &time_ns, sizeof(time_ns));
    return time_ns;
}

static uint32_t us_in(const struct timespec *duration) {
    return duration->tv_sec * 1000000 + duration->tv_nsec / 1000;
}

int __real_clock_gettime(clockid_t clock, struct timespec *now);
int __wrap_clock_gettime(clockid_t clock, struct timespec *now) {
    if (!gauges->clock_is_modelled) {
        told_blocks = blocks;
        return __real_clock_gettime(clock, now);
    }
    uint64_t time_ns = tell(LOOK, 0, NULL, 0);
    *now = (struct timespec){time_ns / 1000000000, time_ns % 1000000000};
    return 0;
}

int __real_nanosleep(const struct timespec *duration, struct timespec *left);
int __wrap_nanosleep(const struct timespec *duration, struct timespec *left) {
    if (!gauges->clock_is_modelled) {
        return __real_nanosleep(duration, left);
    }
    tell(SLEEP, us_in(duration), NULL, 0);
    return 0;
}

int __real_ppoll(struct pollfd *fds, nfds_t count, const struct timespec *duration, const sigset_t *mask);
int __wrap_ppoll(struct pollfd *fds, nfds_t count, const struct timespec *duration, const sigset_t *mask) {
    if (!gauges->clock_is_modelled) {
        return __real_ppoll(fds, count, duration, mask);
    }
    tell(WAIT, us_in(duration), NULL, 0);
    return 0;
}

// socket.c calls this for each socket that it has asked in vain.
void __real_wake_for(int fd, short events);
void __wrap_wake_for(int fd, short events) {
    if (gauges->clock_is_modelled) {
        tell(POLL_SOCKET, 0, NULL, 0);
    }
    __real_wake_for(fd, events);
}

typedef struct {
    void *code;
    uint32_t bytes;
} kernel_t;
static kernel_t kernels[MOST_KERNELS], *called;

// The report is the kernel's code and then its arguments, each as a value, a size and that many bytes.
static void add_part(char **report, size_t *size, uint32_t value, const void *data, int32_t bytes) {
    *report = realloc(*report, *size + 8 + MAX(0, bytes));
    memcpy(*report + *size, (uint32_t[]){value, bytes}, 8);
    memcpy(*report + *size + 8, data, MAX(0, bytes));
    *size += 8 + MAX(0, bytes);
}

static mp_obj_t call_kernel(mp_obj_t self, size_t count, size_t keywords, const mp_obj_t *args) {
    if (gauges->clock_is_modelled) {
        uint32_t blocks_before = blocks;
        char *report = NULL;
        size_t size = 0;
        add_part(&report, &size, 0, called->code, called->bytes);
        for (size_t i = 0; i < count; i++) {
            mp_buffer_info_t buffer;
            if (mp_get_buffer(args[i], &buffer, MP_BUFFER_READ)) {
                add_part(&report, &size, (uint32_t)buffer.buf, buffer.buf, buffer.len);
            } else {
                add_part(&report, &size, args[i] == mp_const_none ? 0 : mp_obj_get_int_truncated(args[i]), "", -1);
            }
        }
        blocks = blocks_before;
        tell(KERNEL, 0, report, size);
        free(report);
    }
    return ((mp_call_fun_t)called->code)(self, count, keywords, args);
}

// In place of the kernel, MicroPython gets: mov [called], kernel; jmp call_kernel.
void *__real_commit_native_code(void *code, size_t bytes);
void *__wrap_commit_native_code(void *code, size_t bytes) {
    static uint8_t *jumps;
    static int count;
    if (!jumps) {
        jumps = mmap(NULL, MOST_KERNELS * JUMP_BYTES, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    }
    if (count == MOST_KERNELS) {
        m_malloc_fail(bytes);
    }
    kernels[count] = (kernel_t){__real_commit_native_code(code, bytes), bytes};
    uint8_t *jump = jumps + JUMP_BYTES * count;
    struct __attribute__((packed)) {
        uint16_t mov;
        kernel_t **to, *kernel;
        uint8_t jmp;
        int32_t distance;
    } instructions = {0x05c7, &called, &kernels[count++], 0xe9, (uint8_t *)call_kernel - (jump + 15)};
    return memcpy(jump, &instructions, sizeof(instructions));
}
