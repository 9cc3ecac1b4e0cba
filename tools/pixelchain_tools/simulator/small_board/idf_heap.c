// A model of ESP-IDF's heap: who holds which bytes of which region. Only Python's areas are real.
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "board.h"
#include "py/gc.h"

enum {
    HEADER_BYTES = 4,
    ALWAYS_INTERNAL_BYTES = 8192, // Anything larger goes to PSRAM first.
    MOST_BLOCKS = 512,
    // Below 2^30, as on the chips, so that an address is a small int.
    REGION_SPACING = 1 << 24,
    NATIVE_CODE_BYTES = 1 << 22,
};

typedef struct {
    int owner;
    size_t start, end;
} block_t;

typedef struct {
    size_t total_bytes, usable_bytes, free_bytes, lowest_bytes;
    int capabilities, count;
    block_t blocks[MOST_BLOCKS]; // By address.
} region_t;

static region_t regions[MOST_REGIONS];
static uint8_t *memory, *native_code;
static size_t native_used;

#define EACH_REGION(r) for (region_t *r = regions; r < regions + MOST_REGIONS && r->total_bytes; r++)

static size_t gap_start(region_t *r, int i) {
    return i ? r->blocks[i - 1].end : 0;
}

static size_t gap_bytes(region_t *r, int i) {
    return (i < r->count ? r->blocks[i].start : r->usable_bytes) - gap_start(r, i);
}

// The allocator (TLSF) files a gap under a size class, and serves no more than that from it.
static size_t class_bytes(region_t *r, size_t gap) {
    if (gap <= HEADER_BYTES + 12) {
        return 0;
    }
    gap -= HEADER_BYTES;
    size_t classes = r->total_bytes <= 16 << 10 ? 8 : r->total_bytes <= 256 << 10 ? 16 : 32;
    size_t step = MAX(4, (1u << (31 - __builtin_clz(gap))) / classes);
    return gap - gap % step;
}

static size_t largest_in(region_t *r) {
    size_t largest = 0;
    for (int i = 0; i <= r->count; i++) {
        largest = MAX(largest, gap_bytes(r, i));
    }
    return class_bytes(r, largest);
}

static size_t largest_without(int excluded) {
    size_t largest = 0;
    EACH_REGION(r) {
        if ((r->capabilities & (CAP_DATA | excluded)) == CAP_DATA) {
            largest = MAX(largest, largest_in(r));
        }
    }
    return largest;
}

size_t idf_largest_internal(void) {
    return largest_without(CAP_PSRAM);
}

size_t gc_get_max_new_split(void) {
    return largest_without(0);
}

static void publish(void) {
    size_t data = 0, executable = 0;
    EACH_REGION(r) {
        r->lowest_bytes = MIN(r->lowest_bytes, r->free_bytes);
        data += (r->capabilities & (CAP_DATA | CAP_PSRAM)) == CAP_DATA ? r->free_bytes : 0;
        executable += r->capabilities == CAP_EXEC ? r->free_bytes : 0;
    }
    gauges->idf_free_bytes = data;
    gauges->idf_lowest_bytes = MIN(gauges->idf_lowest_bytes, data);
    gauges->executable_free_bytes = executable;
    gauges->idf_largest_bytes = idf_largest_internal();
}

void idf_note_rest(void) {
    gauges->idf_lowest_resting_bytes = MIN(gauges->idf_lowest_resting_bytes, gauges->idf_free_bytes);
}

static void *address_of(region_t *r, size_t offset) {
    return memory + (r - regions) * REGION_SPACING + ((offset + 15) & ~15);
}

static void *occupy(region_t *r, int i, int owner, size_t bytes) {
    size_t start = gap_start(r, i);
    memmove(&r->blocks[i + 1], &r->blocks[i], (r->count++ - i) * sizeof(block_t));
    r->blocks[i] = (block_t){owner, start, start + bytes};
    r->free_bytes -= bytes;
    publish();
    return address_of(r, start);
}

static void vacate(region_t *r, int i) {
    r->free_bytes += r->blocks[i].end - r->blocks[i].start;
    memmove(&r->blocks[i], &r->blocks[i + 1], (--r->count - i) * sizeof(block_t));
    publish();
}

// From the smallest gap that will do, in the first region that has one.
static void *allocate_where(int mask, int capabilities, int owner, size_t bytes) {
    EACH_REGION(r) {
        int best = -1;
        for (int i = 0; i <= r->count && (r->capabilities & mask) == capabilities; i++) {
            size_t gap = gap_bytes(r, i);
            if (class_bytes(r, gap) >= bytes && (best < 0 || gap < gap_bytes(r, best))) {
                best = i;
            }
        }
        if (best >= 0 && r->count < MOST_BLOCKS) {
            return occupy(r, best, owner, ((bytes + 3) & ~3) + HEADER_BYTES);
        }
    }
    return NULL;
}

static void *allocate(int owner, size_t bytes) {
    int preferred = CAP_DATA | (bytes > ALWAYS_INTERNAL_BYTES ? CAP_PSRAM : 0);
    void *found = allocate_where(CAP_DATA | CAP_PSRAM, preferred, owner, bytes);
    return found ? found : allocate_where(CAP_DATA, CAP_DATA, owner, bytes);
}

// For a driver, which needs internal memory. If it does not all fit, the owner keeps nothing.
bool idf_hold(int owner, size_t bytes, int count) {
    while (count--) {
        if (!allocate_where(CAP_DATA | CAP_PSRAM, CAP_DATA, owner, bytes)) {
            idf_release(owner);
            return false;
        }
    }
    return true;
}

bool idf_has(int owner) {
    EACH_REGION(r) {
        for (int i = 0; i < r->count; i++) {
            if (r->blocks[i].owner == owner) {
                return true;
            }
        }
    }
    return false;
}

void idf_release(int owner) {
    EACH_REGION(r) {
        for (int i = r->count; i--;) {
            if (r->blocks[i].owner == owner) {
                vacate(r, i);
            }
        }
    }
}

void idf_starve(size_t left_bytes) {
    idf_release(OWNER_STARVER);
    EACH_REGION(r) {
        for (int i = r->count; i >= 0 && r->capabilities & CAP_DATA; i--) {
            size_t spared = r->capabilities & CAP_PSRAM ? 0 : MIN(left_bytes, gap_bytes(r, i));
            left_bytes -= spared;
            if (gap_bytes(r, i) > spared) {
                occupy(r, i, OWNER_STARVER, gap_bytes(r, i) - spared);
            }
        }
    }
}

void *take_area(size_t bytes) {
    void *area = allocate(OWNER_AREA, bytes);
    gauges->areas += area != NULL;
    return area;
}

void return_area(void *area) {
    EACH_REGION(r) {
        for (int i = r->count; i--;) {
            if (r->blocks[i].owner == OWNER_AREA && address_of(r, r->blocks[i].start) == area) {
                vacate(r, i);
                gauges->areas--;
            }
        }
    }
}

// The copy that runs is this computer's code. The chip's is smaller or larger, and is what costs.
void *commit_native_code(void *code, size_t bytes) {
    size_t cost = bytes * gauges->native_permille / 1000 + 4;
    if (gauges->native_in_heap) {
        return code;
    }
    if (native_used + bytes > NATIVE_CODE_BYTES
        || !(allocate_where(CAP_EXEC | CAP_DATA, CAP_EXEC, OWNER_FIXED, cost)
             || allocate_where(CAP_EXEC, CAP_EXEC, OWNER_FIXED, cost))) {
        m_malloc_fail(cost);
    }
    void *copy = memcpy(native_code + native_used, code, bytes);
    native_used += (bytes + 15) & ~15;
    return copy;
}

mp_obj_t idf_heap_info(mp_obj_t capability) {
    int wanted = mp_obj_get_int(capability);
    mp_obj_t info = mp_obj_new_list(0, NULL);
    EACH_REGION(r) {
        if ((r->capabilities & wanted) == wanted) {
            mp_obj_t row[] = {
                MP_OBJ_NEW_SMALL_INT(r->total_bytes), MP_OBJ_NEW_SMALL_INT(r->free_bytes),
                MP_OBJ_NEW_SMALL_INT(largest_in(r)), MP_OBJ_NEW_SMALL_INT(r->lowest_bytes),
            };
            mp_obj_list_append(info, mp_obj_new_tuple(4, row));
        }
    }
    return info;
}

void idf_init(void) {
    size_t bytes = MOST_REGIONS * REGION_SPACING;
    memory = mmap((void *)LOWEST_AREA, bytes + NATIVE_CODE_BYTES, PROT_READ | PROT_WRITE | PROT_EXEC,
        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) {
        abort();
    }
    native_code = memory + bytes;
    for (int i = 0; i < MOST_REGIONS; i++) {
        region_t *r = &regions[i];
        r->total_bytes = gauges->regions[i].total_bytes;
        r->usable_bytes = r->free_bytes = r->lowest_bytes = gauges->regions[i].free_bytes;
        r->capabilities = gauges->regions[i].capabilities;
    }
    publish();
}
