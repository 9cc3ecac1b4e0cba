// Starts the small board: `micropython-small SCRIPT`, in the flash's folder.
//
// The stand-ins are loaded into a heap of their own, and MicroPython is then started afresh in the
// heap that is measured. So they cost it nothing, like the port's modules, which are in flash.
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "board.h"
#include "py/compile.h"
#include "py/cstack.h"
#include "py/gc.h"
#include "py/mphal.h"
#include "py/persistentcode.h"
#include "shared/runtime/gchelper.h"

// The port has 16 KB of stack and larger frames. This allows as many nested calls: about 48.
enum { STACK_BYTES = 13 * 1024 + 512, BUILT_IN_POOL_ALLOC = 10 };

volatile gauges_t *gauges;
static void *stand_ins_heap[16 * 1024];

// Registered as the port registers them: `import machine` looks for a file first.
mp_obj_module_t esp32_module, machine_module, network_module;
MP_REGISTER_MODULE(MP_QSTR_esp32, esp32_module);
MP_REGISTER_EXTENSIBLE_MODULE(MP_QSTR_machine, machine_module);
MP_REGISTER_MODULE(MP_QSTR_network, network_module);

void gc_collect(void) {
    gc_collect_start();
    // An object of the stand-ins may have grown into the measured heap.
    for (void **word = stand_ins_heap; word < stand_ins_heap + MP_ARRAY_SIZE(stand_ins_heap); word++) {
        if ((uintptr_t)*word >= LOWEST_AREA && (uintptr_t)*word % MICROPY_BYTES_PER_GC_BLOCK == 0) {
            gc_collect_root(word, 1);
        }
    }
    gc_helper_collect_regs_and_stack();
    gc_collect_end();
    gc_info_t heap;
    gc_info(&heap);
    gauges->live_bytes = heap.used;
    gauges->most_live_bytes = MAX(gauges->most_live_bytes, heap.used);
    gauges->area_bytes = heap.total;
    gauges->collections++;
}

void nlr_jump_fail(void *exception) {
    mp_obj_print_exception(&mp_plat_print, exception);
    _exit(1);
}

static const char *must_read(const char *path, size_t *bytes) {
    const char *content = read_host_file(path, bytes);
    if (!content) {
        perror(path);
        _exit(1);
    }
    return content;
}

static void load_stand_in(mp_obj_module_t *module, qstr name) {
    char path[4096];
    size_t bytes;
    snprintf(path, sizeof(path), "%s%s.mpy", getenv("SIM_STAND_INS"), qstr_str(name));
    const char *content = must_read(path, &bytes);
    mp_compiled_module_t compiled = {mp_obj_new_module(name)};
    *module = compiled.context->module;
    mp_raw_code_load_mem((const byte *)content, bytes, &compiled);
    mp_globals_set(module->globals);
    mp_locals_set(module->globals);
    mp_call_function_0(mp_make_function_from_proto_fun(compiled.rc, compiled.context, NULL));
    module->globals->map.is_fixed = true;
}

static void start_measured_heap(void) {
    qstr_pool_t *names = MP_STATE_VM(last_pool);
    names->alloc = MIN(names->len, BUILT_IN_POOL_ALLOC); // The next pool gets twice this.
    size_t bytes = gauges->gift_bytes ? gauges->gift_bytes : gauges->first_area_bytes;
    uint8_t *area = take_area(gauges->first_area_bytes);
    if (gauges->gift_bytes) {
        area = mmap((void *)0x30000000, bytes, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    }
    gc_init(area, area + bytes);
    mp_init();
    MP_STATE_VM(last_pool) = names;
    mp_obj_list_append(mp_sys_path, MP_OBJ_NEW_QSTR(MP_QSTR__slash_lib));
    flash_mount();
    gc_collect();
}

// A script with a whole path is on this computer.
static void run(const char *script) {
    size_t bytes;
    mp_lexer_t *lexer;
    if (*script == '/') {
        const char *source = strdup(must_read(script, &bytes));
        lexer = mp_lexer_new_from_str_len(MP_QSTR__lt_string_gt_, source, bytes, 0);
    } else {
        lexer = mp_lexer_new_from_file(qstr_from_str(script));
    }
    qstr name = lexer->source_name;
    mp_parse_tree_t tree = mp_parse(lexer, MP_PARSE_FILE_INPUT);
    mp_obj_t program = mp_compile(&tree, name, false);
    mp_hal_set_interrupt_char(3);
    mp_call_function_0(program);
}

// Apart from main, so that the collector finds all that it keeps on the stack.
static MP_NOINLINE void boot(const char *script) {
    gc_init(stand_ins_heap, stand_ins_heap + MP_ARRAY_SIZE(stand_ins_heap));
    MP_STATE_MEM(gc_auto_collect_enabled) = false;
    mp_init();
    flash_init();
    load_stand_in(&esp32_module, MP_QSTR_esp32);
    load_stand_in(&machine_module, MP_QSTR_machine);
    load_stand_in(&network_module, MP_QSTR_network);
    idf_init();
    start_measured_heap();
    run(script);
}

int main(int count, char **arguments) {
    if (count != 2 || !getenv("SIM_GAUGES")) {
        fputs("This MicroPython runs only as a board of PixelChain's simulator.\n", stderr);
        return 2;
    }
    gauges = mmap(NULL, sizeof(gauges_t), PROT_READ | PROT_WRITE, MAP_SHARED, open(getenv("SIM_GAUGES"), O_RDWR), 0);
    world_init();
    mp_cstack_init_with_sp_here(STACK_BYTES);
    boot(arguments[1]);
    return 0;
}
