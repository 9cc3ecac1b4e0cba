// What the small board's files share.
#include <stdbool.h>

#include "py/runtime.h"

// ESP-IDF's MALLOC_CAP_EXEC, MALLOC_CAP_8BIT and MALLOC_CAP_SPIRAM.
enum { CAP_EXEC = 1, CAP_DATA = 4, CAP_PSRAM = 1024 };
enum { MOST_REGIONS = 12 };

// A file that this process and the simulator both map. gauges.py has the same fields.
typedef struct {
    // The simulator writes these.
    uint32_t first_area_bytes;
    uint32_t gift_bytes; // If not 0, the first area has this size, and costs ESP-IDF nothing.
    uint32_t native_permille; // The size of the chip's machine code, by that of this computer's.
    uint32_t native_in_heap;
    uint32_t flash_blocks;
    uint32_t packets_wake;
    uint32_t starve_to_bytes;
    uint32_t starve_asked, collect_asked;
    // The board writes these.
    uint32_t starve_done, collect_done;
    uint32_t idf_free_bytes, idf_largest_bytes, idf_lowest_resting_bytes, executable_free_bytes;
    uint32_t areas, area_bytes, live_bytes, collections;
    uint32_t block_reads, block_writes, block_erases;
    struct {
        uint32_t total_bytes, free_bytes, capabilities;
    } regions[MOST_REGIONS];
    uint32_t idf_lowest_bytes;
    uint32_t clock_is_modelled; // The simulator's. See counting/counting.c.
    uint32_t most_live_bytes;
} gauges_t;

extern volatile gauges_t *gauges;

// idf_heap.c. The stand-ins' owners are below OWNER_FIXED.
enum { OWNER_FIXED = 1000, OWNER_AREA, OWNER_STARVER, OWNER_TRAFFIC, OWNER_SOCKET = 2000, OWNER_BACKLOG = 3000 };
enum { LOWEST_AREA = 0x20000000 }; // The address from which the measured heap is mapped.
void idf_init(void);
bool idf_hold(int owner, size_t bytes, int count);
bool idf_has(int owner);
void idf_release(int owner);
size_t idf_largest_internal(void);
void idf_starve(size_t left_bytes);
void idf_note_rest(void);
mp_obj_t idf_heap_info(mp_obj_t capability);

// world.c
enum { EVENT_CALL = 0, EVENT_OPENED = 4 };
void world_init(void);
uint64_t world_emit(uint32_t kind, uint32_t number, const uint32_t values[4], const void *data, size_t bytes);
void world_exchange(const uint32_t header[8], const void *data, void *reply, size_t reply_bytes);
int world_flash(const char *operation, const char *path);
void world_block_written(void);
mp_obj_t world_call(size_t count, const mp_obj_t *request);
const char *read_host_file(const char *path, size_t *bytes);

// hal.c
void serve_simulator(void);
void wake_for(int fd, short events);
uint64_t now_us(void);

// flash.c
void flash_init(void);
void flash_mount(void);

// socket.c
bool weigh_backlogs(void);
