// What the port adds to the module `os`.
#include <sys/random.h>

static mp_obj_t mp_os_urandom(mp_obj_t count) {
    vstr_t bytes;
    vstr_init_len(&bytes, mp_obj_get_int(count));
    if (getrandom(bytes.buf, bytes.len, 0) != (ssize_t)bytes.len) {
        mp_raise_OSError(5);
    }
    return mp_obj_new_bytes_from_vstr(&bytes);
}
static MP_DEFINE_CONST_FUN_OBJ_1(mp_os_urandom_obj, mp_os_urandom);
