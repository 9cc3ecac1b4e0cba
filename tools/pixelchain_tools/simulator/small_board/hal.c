// Time, waiting and the console.
#include <poll.h>
#include <time.h>
#include <unistd.h>

#include "board.h"
#include "py/gc.h"
#include "py/mphal.h"
#include "py/ringbuf.h"
#include "py/stream.h"

enum { TICK_US = 10000, MOST_WAKERS = 16 };

static uint8_t typed_bytes[260];
static ringbuf_t typed = {typed_bytes, sizeof(typed_bytes)};
static struct pollfd wakers[MOST_WAKERS];
static int waker_count;

uint64_t now_us(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000ull + now.tv_nsec / 1000;
}

mp_uint_t mp_hal_ticks_us(void) {
    return now_us();
}

mp_uint_t mp_hal_ticks_ms(void) {
    return now_us() / 1000;
}

mp_uint_t mp_hal_ticks_cpu(void) {
    return now_us() * 240;
}

uint64_t mp_hal_time_ns(void) {
    return now_us() * 1000;
}

static void read_console(void) {
    struct pollfd console = {STDIN_FILENO, POLLIN};
    uint8_t byte;
    while (ringbuf_free(&typed) && poll(&console, 1, 0) > 0) {
        if (read(STDIN_FILENO, &byte, 1) != 1) {
            _exit(0); // The simulator is gone.
        }
        if (byte == mp_interrupt_char) {
            mp_sched_keyboard_interrupt();
            return;
        }
        ringbuf_put(&typed, byte);
    }
}

// Call this only where a collection is safe.
void serve_simulator(void) {
    uint32_t asked = gauges->starve_asked;
    if (gauges->starve_done != asked) {
        idf_starve(gauges->starve_to_bytes);
        gauges->starve_done = asked;
    }
    asked = gauges->collect_asked;
    if (gauges->collect_done != asked) {
        gc_collect();
        gauges->collect_done = asked;
    }
}

void wake_for(int fd, short events) {
    for (int i = 0; i < waker_count; i++) {
        if (wakers[i].fd == fd) {
            wakers[i].events = events;
            return;
        }
    }
    if (waker_count < MOST_WAKERS) {
        wakers[waker_count++] = (struct pollfd){fd, events};
    }
}

// As on the port, a timeout ends only at a tick. There, a packet does not end the wait either.
void wait_for_tick(void) {
    serve_simulator();
    bool connections_wait = weigh_backlogs();
    if (!connections_wait && poll(wakers, waker_count, 0) <= 0) {
        idf_note_rest();
    }
    struct timespec left = {0, (TICK_US - now_us() % TICK_US) * 1000};
    if (!(connections_wait && gauges->packets_wake)) {
        ppoll(wakers, gauges->packets_wake ? waker_count : 0, &left, NULL);
    }
    waker_count = 0;
    read_console();
}

void mp_hal_delay_us(mp_uint_t us) {
    struct timespec left = {us / 1000000, us % 1000000 * 1000};
    nanosleep(&left, NULL);
}

void mp_hal_delay_ms(mp_uint_t ms) {
    uint64_t end_us = now_us() + ms * 1000ull;
    for (int64_t left_us; mp_event_handle_nowait(), (left_us = end_us - now_us()) > 0;) {
        waker_count = 0;
        left_us > TICK_US ? wait_for_tick() : mp_hal_delay_us(left_us);
    }
}

uintptr_t mp_hal_stdio_poll(uintptr_t flags) {
    serve_simulator();
    read_console();
    if (flags & MP_STREAM_POLL_RD) {
        wake_for(STDIN_FILENO, POLLIN);
    }
    return flags & (MP_STREAM_POLL_WR | (ringbuf_avail(&typed) ? MP_STREAM_POLL_RD : 0));
}

int mp_hal_stdin_rx_chr(void) {
    while (!mp_hal_stdio_poll(MP_STREAM_POLL_RD)) {
        mp_event_wait_indefinite();
    }
    return ringbuf_get(&typed);
}

mp_uint_t mp_hal_stdout_tx_strn(const char *text, size_t bytes) {
    return write(STDOUT_FILENO, text, bytes);
}

void mp_hal_stdout_tx_strn_cooked(const char *text, size_t bytes) {
    mp_hal_stdout_tx_strn(text, bytes);
}
