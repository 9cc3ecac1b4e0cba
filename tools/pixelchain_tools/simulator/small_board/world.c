// board_side/_world.py, for a board whose heap is measured: here, only a result is allocated.
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "board.h"
#include "py/builtin.h"
#include "py/mphal.h"
#include "py/objstr.h"
#include "py/objtuple.h"

static int events_fd;
static FILE *replies;
static char request[1 << 15];
static size_t request_bytes;

void world_init(void) {
    events_fd = atoi(getenv("SIM_OUT"));
    replies = fdopen(atoi(getenv("SIM_IN")), "r");
}

static void send_all(const void *data, size_t bytes) {
    if (bytes && write(events_fd, data, bytes) != (ssize_t)bytes) {
        _exit(0); // The simulator is gone.
    }
}

// Return the time that the event was given.
uint64_t world_emit(uint32_t kind, uint32_t number, const uint32_t values[4], const void *data, size_t bytes) {
    uint64_t time_us = now_us();
    uint32_t header[8] = {kind, number, time_us & 0x3fffffff, [7] = bytes};
    if (values) {
        memcpy(header + 3, values, 16);
    }
    send_all(header, sizeof(header));
    send_all(data, bytes);
    return time_us;
}

void world_exchange(const uint32_t header[8], const void *data, void *reply, size_t reply_bytes) {
    send_all(header, 8 * sizeof(*header));
    send_all(data, header[7]);
    if (!fread(reply, reply_bytes, 1, replies)) {
        _exit(0);
    }
}

// The text is good until the next call.
const char *read_host_file(const char *path, size_t *bytes) {
    static char *text;
    struct stat about;
    int fd = open(path, O_RDONLY);
    if (fd < 0) {
        return NULL;
    }
    fstat(fd, &about);
    text = realloc(text, about.st_size + 1);
    ssize_t count = read(fd, text, about.st_size);
    text[*bytes = MAX(0, count)] = 0;
    close(fd);
    return text;
}

static mp_obj_t parse_json(const char *text, size_t bytes) {
    extern const mp_obj_module_t mp_module_json;
    if (!strcmp(text, "null") || !strcmp(text, "0") || !strcmp(text, "1")) { // As for a pin's level.
        return *text == 'n' ? mp_const_none : MP_OBJ_NEW_SMALL_INT(*text - '0');
    }
    mp_obj_str_t string = {{&mp_type_bytes}, 0, bytes, (const byte *)text};
    return mp_call_function_1(mp_load_attr(MP_OBJ_FROM_PTR(&mp_module_json), MP_QSTR_loads), &string);
}

static void add_to_request(void *unused, const char *text, size_t bytes) {
    if (request_bytes + bytes > sizeof(request)) {
        mp_raise_ValueError(MP_ERROR_TEXT("buffer too long"));
    }
    memcpy(request + request_bytes, text, bytes);
    request_bytes += bytes;
}

// The reply is a line, "[error, result]". This returns the result's text.
static char *ask(size_t count, const mp_obj_t *items, int *error) {
    static char *line;
    static size_t room;
    mp_print_ext_t print = {{NULL, add_to_request}, ",", ":"};
    request_bytes = 0;
    for (size_t i = 0; i < count; i++) {
        mp_print_str(&print.base, i ? "," : "[");
        mp_obj_print_helper(&print.base, items[i], PRINT_JSON);
    }
    mp_print_str(&print.base, "]");
    world_emit(EVENT_CALL, 0, NULL, request, request_bytes);
    ssize_t bytes = getline(&line, &room, replies);
    if (bytes < 0) {
        _exit(0);
    }
    line[bytes - 2] = 0;
    *error = line[1] - '0';
    return line + 4;
}

mp_obj_t world_call(size_t count, const mp_obj_t *items) {
    static const mp_obj_type_t *const errors[] = {&mp_type_ValueError, &mp_type_OSError, &mp_type_RuntimeError};
    int error;
    const char *text = ask(count, items, &error);
    mp_obj_t result = parse_json(text, strlen(text)), *arguments;
    if (error) {
        mp_obj_get_array(result, &count, &arguments);
        nlr_raise(mp_obj_new_exception_args(errors[error - 1], count, arguments));
    }
    return result;
}
static MP_DEFINE_CONST_FUN_OBJ_VAR(call_obj, 1, world_call);

// Let the simulator log an operation on the flash, cut the power, or answer with an errno.
int world_flash(const char *operation, const char *path) {
    mp_obj_str_t first = {{&mp_type_str}, 0, strlen(operation), (const byte *)operation};
    mp_obj_str_t second = {{&mp_type_str}, 0, strlen(path), (const byte *)path};
    int error;
    const char *text = ask(3, (mp_obj_t[]){MP_OBJ_NEW_QSTR(MP_QSTR_flash), &first, &second}, &error);
    return error ? atoi(text + 1) : 0;
}

void world_block_written(void) {
    static const char name[] = "block_written";
    mp_obj_str_t call = {{&mp_type_str}, 0, sizeof(name) - 1, (const byte *)name};
    int error;
    ask(1, (mp_obj_t[]){&call}, &error);
}

static mp_obj_t emit(size_t count, const mp_obj_t *args) {
    uint32_t values[4];
    for (int i = 0; i < 4; i++) {
        values[i] = mp_obj_get_int(mp_obj_subscr(args[2], MP_OBJ_NEW_SMALL_INT(i), MP_OBJ_SENTINEL));
    }
    mp_buffer_info_t data;
    mp_get_buffer_raise(args[3], &data, MP_BUFFER_READ);
    uint64_t end_us = world_emit(mp_obj_get_int(args[0]), mp_obj_get_int(args[1]), values, data.buf, data.len);
    end_us += count > 4 ? mp_obj_get_int(args[4]) : 0;
    for (int64_t left_us; (left_us = end_us - now_us()) > 0;) {
        mp_hal_delay_us(left_us);
    }
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_VAR_BETWEEN(emit_obj, 4, 5, emit);

static mp_obj_t look(mp_obj_t name) {
    char path[4096];
    size_t bytes;
    if (mp_obj_is_int(name)) {
        snprintf(path, sizeof(path), "%s%d", getenv("SIM_INPUTS"), mp_obj_get_int(name));
    } else {
        snprintf(path, sizeof(path), "%s%s", getenv("SIM_INPUTS"), mp_obj_str_get_str(name));
    }
    const char *text = read_host_file(path, &bytes);
    if (!text) {
        mp_raise_OSError(errno);
    }
    return parse_json(text, bytes);
}
static MP_DEFINE_CONST_FUN_OBJ_1(look_obj, look);

static mp_obj_t hold(mp_obj_t owner, mp_obj_t bytes, mp_obj_t count) {
    int number = mp_obj_get_int(owner);
    return mp_obj_new_bool(idf_has(number) || idf_hold(number, mp_obj_get_int(bytes), mp_obj_get_int(count)));
}
static MP_DEFINE_CONST_FUN_OBJ_3(hold_obj, hold);

static mp_obj_t release(mp_obj_t owner) {
    idf_release(mp_obj_get_int(owner));
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_1(release_obj, release);

static MP_DEFINE_CONST_FUN_OBJ_1(heap_info_obj, idf_heap_info);

static mp_obj_t uname(void) {
    static const qstr fields[] = {MP_QSTR_machine};
    mp_obj_t question = MP_OBJ_NEW_QSTR(MP_QSTR_uname), machine = world_call(1, &question);
    return mp_obj_new_attrtuple(fields, 1, &machine);
}
static MP_DEFINE_CONST_FUN_OBJ_0(uname_obj, uname);

// MicroPython's own `os.uname` has the board's name compiled in.
void add_uname_to_os(mp_obj_t os, qstr name, mp_obj_t *found) {
    if (name == MP_QSTR_uname && found[0] == MP_OBJ_NULL) {
        found[0] = MP_OBJ_FROM_PTR(&uname_obj);
    }
}
MP_REGISTER_MODULE_DELEGATION(mp_module_os, add_uname_to_os);

static const mp_rom_map_elem_t world_table[] = {
    {MP_ROM_QSTR(MP_QSTR___name__), MP_ROM_QSTR(MP_QSTR__world)},
    {MP_ROM_QSTR(MP_QSTR_call), MP_ROM_PTR(&call_obj)},
    {MP_ROM_QSTR(MP_QSTR_emit), MP_ROM_PTR(&emit_obj)},
    {MP_ROM_QSTR(MP_QSTR_heap_info), MP_ROM_PTR(&heap_info_obj)},
    {MP_ROM_QSTR(MP_QSTR_hold), MP_ROM_PTR(&hold_obj)},
    {MP_ROM_QSTR(MP_QSTR_look), MP_ROM_PTR(&look_obj)},
    {MP_ROM_QSTR(MP_QSTR_plain_open), MP_ROM_PTR(&mp_builtin_open_obj)},
    {MP_ROM_QSTR(MP_QSTR_release), MP_ROM_PTR(&release_obj)},
};
static MP_DEFINE_CONST_DICT(world_globals, world_table);
const mp_obj_module_t world_module = {{&mp_type_module}, (mp_obj_dict_t *)&world_globals};
MP_REGISTER_MODULE(MP_QSTR__world, world_module);
