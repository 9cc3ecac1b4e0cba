// Files are in a real littlefs, on a block device that counts. The working folder holds the same
// files: each change is copied there as littlefs commits it, and a change there is copied in, uncounted.
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "board.h"
#include "extmod/vfs.h"
#include "extmod/vfs_lfs.h"
#include "lib/littlefs/lfs2.h"

enum { BLOCK_BYTES = 4096, PATH_BYTES = 600, MOST_WRITERS = 32, ATTRIBUTE_MTIME = 1 };

static uint8_t *blocks;
static bool counting, folder_changed;
static int changes_fd;
static struct {
    lfs2_file_t *file;
    char path[PATH_BYTES];
} writers[MOST_WRITERS];

// The linker sends MicroPython's calls to __wrap_NAME, and gives littlefs's own as __real_NAME.
#define WATCHED(name) extern typeof(lfs2_##name) __real_lfs2_##name
WATCHED(file_opencfg); WATCHED(file_write); WATCHED(file_close); WATCHED(remove);
WATCHED(rename); WATCHED(mkdir); WATCHED(stat); WATCHED(dir_open);

static const char *in_folder(const char *path) {
    path += strspn(path, "/");
    return *path ? path : ".";
}

// The content is good until the next call.
static const char *read_stored(lfs2_t *lfs, const char *path, size_t *bytes) {
    static char *content, cache[BLOCK_BYTES];
    lfs2_file_t file;
    struct lfs2_file_config config = {.buffer = cache};
    if (__real_lfs2_file_opencfg(lfs, &file, path, LFS2_O_RDONLY, &config) < 0) {
        return NULL;
    }
    *bytes = lfs2_file_size(lfs, &file);
    content = realloc(content, *bytes + 1);
    lfs2_file_read(lfs, &file, content, *bytes);
    __real_lfs2_file_close(lfs, &file);
    return content;
}

static void copy_file_in(lfs2_t *lfs, const char *path) {
    static char cache[BLOCK_BYTES], mtime[8];
    size_t bytes, stored_bytes;
    const char *content = read_host_file(path, &bytes), *stored = read_stored(lfs, path, &stored_bytes);
    if (!content || (stored && stored_bytes == bytes && !memcmp(content, stored, bytes))) {
        return;
    }
    lfs2_file_t file;
    struct lfs2_attr attribute = {ATTRIBUTE_MTIME, mtime, sizeof(mtime)};
    struct lfs2_file_config config = {cache, &attribute, 1};
    if (__real_lfs2_file_opencfg(lfs, &file, path, LFS2_O_WRONLY | LFS2_O_CREAT | LFS2_O_TRUNC, &config) < 0
        || (__real_lfs2_file_write(lfs, &file, content, bytes) | __real_lfs2_file_close(lfs, &file)) < 0) {
        fprintf(stderr, "The simulated flash cannot take %s\n", path);
        _exit(1);
    }
}

static void remove_what_has_gone(lfs2_t *lfs, const char *folder) {
    lfs2_dir_t listing;
    struct lfs2_info entry;
    struct stat about;
    char path[PATH_BYTES];
    __real_lfs2_dir_open(lfs, &listing, folder);
    while (lfs2_dir_read(lfs, &listing, &entry) > 0) {
        if (strcmp(entry.name, ".") && strcmp(entry.name, "..")) {
            snprintf(path, sizeof(path), "%s/%s", folder, entry.name);
            if (entry.type == LFS2_TYPE_DIR) {
                remove_what_has_gone(lfs, path);
            }
            if (stat(in_folder(path), &about) || S_ISDIR(about.st_mode) != (entry.type == LFS2_TYPE_DIR)) {
                __real_lfs2_remove(lfs, path);
                lfs2_dir_rewind(lfs, &listing);
            }
        }
    }
    lfs2_dir_close(lfs, &listing);
}

static void watch(const char *folder) {
    inotify_add_watch(changes_fd, folder, IN_CLOSE_WRITE | IN_MODIFY | IN_CREATE | IN_DELETE | IN_MOVE);
}

static void copy_folder_in(lfs2_t *lfs, const char *folder) {
    struct dirent **entries;
    struct stat about;
    char path[PATH_BYTES];
    watch(folder);
    int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; free(entries[i++])) {
        const char *name = entries[i]->d_name;
        snprintf(path, sizeof(path), "%s/%s", folder, name);
        if (!strcmp(name, ".") || !strcmp(name, "..") || stat(path, &about)) {
            continue;
        }
        if (S_ISDIR(about.st_mode)) {
            __real_lfs2_mkdir(lfs, path);
            copy_folder_in(lfs, path);
        } else {
            copy_file_in(lfs, path);
        }
    }
    if (count >= 0) {
        free(entries);
    }
}

static bool ends_in(const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    return !strcmp(slash ? slash + 1 : path, name);
}

// Changes to these two paths are the board's own, and need no copying back.
static void read_changes(const char *own, const char *other_own) {
    char events[4096] __attribute__((aligned(4)));
    for (ssize_t bytes; (bytes = read(changes_fd, events, sizeof(events))) > 0;) {
        for (char *at = events; at < events + bytes;) {
            struct inotify_event *event = (struct inotify_event *)at;
            folder_changed |= !event->len || !(ends_in(own, event->name) || ends_in(other_own, event->name));
            at += sizeof(*event) + event->len;
        }
    }
}

static void catch_up(lfs2_t *lfs) {
    read_changes("", "");
    if (folder_changed) {
        counting = false;
        folder_changed = changes_fd < 0; // With no watcher, look every time.
        remove_what_has_gone(lfs, "");
        copy_folder_in(lfs, ".");
        counting = true;
    }
}

// Through a file beside the folder, so that a power cut leaves the old content or the new.
static void copy_file_out(lfs2_t *lfs, const char *path) {
    size_t bytes;
    counting = false;
    const char *content = read_stored(lfs, path, &bytes);
    counting = true;
    FILE *copy = content ? fopen("../next-file", "w") : NULL;
    if (copy) {
        fwrite(content, 1, bytes, copy);
        fclose(copy);
        rename("../next-file", in_folder(path));
        read_changes(path, "");
    }
}

static int writer_of(lfs2_file_t *file) {
    int i = MOST_WRITERS;
    while (i-- && writers[i].file != file) {
    }
    return i;
}

// Return littlefs's error, if the simulator refuses.
static int announce(lfs2_t *lfs, const char *operation, const char *path) {
    int error = world_flash(operation, in_folder(path));
    catch_up(lfs);
    return -error;
}

int __wrap_lfs2_file_opencfg(lfs2_t *lfs, lfs2_file_t *file, const char *path, int flags, const struct lfs2_file_config *config) {
    if (!(flags & LFS2_O_WRONLY)) {
        catch_up(lfs);
        int error = __real_lfs2_file_opencfg(lfs, file, path, flags, config);
        if (!error) {
            world_emit(EVENT_OPENED, 0, NULL, in_folder(path), strlen(in_folder(path)));
        }
        return error;
    }
    int i = writer_of(NULL), error = i < 0 ? LFS2_ERR_NOMEM : announce(lfs, "open", path);
    if (!error && !(error = __real_lfs2_file_opencfg(lfs, file, path, flags, config))) {
        writers[i].file = file;
        snprintf(writers[i].path, PATH_BYTES, "%s", path);
        close(open(in_folder(path), O_CREAT | O_RDONLY, 0644));
        read_changes(path, "");
    }
    return error;
}

lfs2_ssize_t __wrap_lfs2_file_write(lfs2_t *lfs, lfs2_file_t *file, const void *data, lfs2_size_t bytes) {
    int i = writer_of(file), error = i < 0 ? LFS2_ERR_BADF : -world_flash("write", in_folder(writers[i].path));
    return error ? error : __real_lfs2_file_write(lfs, file, data, bytes);
}

int __wrap_lfs2_file_close(lfs2_t *lfs, lfs2_file_t *file) {
    int i = writer_of(file), error = __real_lfs2_file_close(lfs, file);
    if (i >= 0) {
        writers[i].file = NULL;
        copy_file_out(lfs, writers[i].path);
        world_flash("close", in_folder(writers[i].path));
    }
    return error;
}

int __wrap_lfs2_remove(lfs2_t *lfs, const char *path) {
    struct stat about;
    bool is_folder = !stat(in_folder(path), &about) && S_ISDIR(about.st_mode);
    int error = announce(lfs, is_folder ? "rmdir" : "remove", path);
    if (!error && !(error = __real_lfs2_remove(lfs, path))) {
        remove(in_folder(path));
        read_changes(path, "");
    }
    return error;
}

int __wrap_lfs2_rename(lfs2_t *lfs, const char *from, const char *to) {
    int error = announce(lfs, "rename", to);
    if (!error && !(error = __real_lfs2_rename(lfs, from, to))) {
        rename(in_folder(from), in_folder(to));
        read_changes(from, to);
    }
    return error;
}

int __wrap_lfs2_mkdir(lfs2_t *lfs, const char *path) {
    int error = announce(lfs, "mkdir", path);
    if (!error && !(error = __real_lfs2_mkdir(lfs, path))) {
        mkdir(in_folder(path), 0755);
        watch(in_folder(path));
        read_changes(path, "");
    }
    return error;
}

int __wrap_lfs2_stat(lfs2_t *lfs, const char *path, struct lfs2_info *info) {
    catch_up(lfs);
    return __real_lfs2_stat(lfs, path, info);
}

int __wrap_lfs2_dir_open(lfs2_t *lfs, lfs2_dir_t *listing, const char *path) {
    catch_up(lfs);
    return __real_lfs2_dir_open(lfs, listing, path);
}

static uint8_t *place_of(size_t count, const mp_obj_t *args, mp_buffer_info_t *buffer, int access) {
    mp_get_buffer_raise(args[2], buffer, access);
    size_t start = mp_obj_get_int(args[1]) * BLOCK_BYTES + (count > 3 ? mp_obj_get_int(args[3]) : 0);
    if (start + buffer->len > gauges->flash_blocks * BLOCK_BYTES) {
        mp_raise_OSError(22);
    }
    return blocks + start;
}

static mp_obj_t readblocks(size_t count, const mp_obj_t *args) {
    mp_buffer_info_t buffer;
    const uint8_t *place = place_of(count, args, &buffer, MP_BUFFER_WRITE);
    memcpy(buffer.buf, place, buffer.len);
    gauges->block_reads += counting;
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_VAR_BETWEEN(readblocks_obj, 3, 4, readblocks);

static void report_write(void) {
    if (counting) {
        world_block_written();
    }
}

static mp_obj_t writeblocks(size_t count, const mp_obj_t *args) {
    mp_buffer_info_t buffer;
    uint8_t *place = place_of(count, args, &buffer, MP_BUFFER_READ);
    memcpy(place, buffer.buf, buffer.len);
    gauges->block_writes += counting;
    report_write();
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_VAR_BETWEEN(writeblocks_obj, 3, 4, writeblocks);

static mp_obj_t ioctl(mp_obj_t self, mp_obj_t command, mp_obj_t argument) {
    switch (mp_obj_get_int(command)) {
        case MP_BLOCKDEV_IOCTL_BLOCK_COUNT:
            return MP_OBJ_NEW_SMALL_INT(gauges->flash_blocks);
        case MP_BLOCKDEV_IOCTL_BLOCK_SIZE:
            return MP_OBJ_NEW_SMALL_INT(BLOCK_BYTES);
        case MP_BLOCKDEV_IOCTL_BLOCK_ERASE:
            memset(blocks + mp_obj_get_int(argument) % gauges->flash_blocks * BLOCK_BYTES, 0xff, BLOCK_BYTES);
            gauges->block_erases += counting;
            report_write();
    }
    return MP_OBJ_NEW_SMALL_INT(0);
}
static MP_DEFINE_CONST_FUN_OBJ_3(ioctl_obj, ioctl);

static const mp_rom_map_elem_t partition_table[] = {
    {MP_ROM_QSTR(MP_QSTR_readblocks), MP_ROM_PTR(&readblocks_obj)},
    {MP_ROM_QSTR(MP_QSTR_writeblocks), MP_ROM_PTR(&writeblocks_obj)},
    {MP_ROM_QSTR(MP_QSTR_ioctl), MP_ROM_PTR(&ioctl_obj)},
};
static MP_DEFINE_CONST_DICT(partition_methods, partition_table);
static MP_DEFINE_CONST_OBJ_TYPE(partition_type, MP_QSTR_Partition, MP_TYPE_FLAG_NONE, locals_dict, &partition_methods);
static const mp_obj_base_t partition = {&partition_type};

// Fill a new file system from the folder, as an install with the default parameters would.
void flash_init(void) {
    blocks = calloc(gauges->flash_blocks, BLOCK_BYTES);
    changes_fd = inotify_init1(IN_NONBLOCK);
    mp_obj_t device = MP_OBJ_FROM_PTR(&partition), type = MP_OBJ_FROM_PTR(&mp_type_vfs_lfs2);
    mp_call_function_1(mp_load_attr(type, MP_QSTR_mkfs), device);
    folder_changed = true;
    mp_call_function_1(mp_load_attr(mp_call_function_1(type, device), MP_QSTR_stat), MP_OBJ_NEW_QSTR(MP_QSTR__slash_));
}

// What the port's _boot.py does.
void flash_mount(void) {
    mp_obj_t arguments[] = {MP_OBJ_FROM_PTR(&partition), MP_OBJ_NEW_QSTR(MP_QSTR__slash_)};
    mp_store_attr(mp_obj_new_module(MP_QSTR_flashbdev), MP_QSTR_bdev, arguments[0]);
    mp_vfs_mount(2, arguments, (mp_map_t *)&mp_const_empty_map);
}
