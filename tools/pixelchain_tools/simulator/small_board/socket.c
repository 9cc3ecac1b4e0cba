// The port's `socket`, on loopback: ten sockets, which live on ESP-IDF's heap and go deaf without it.
#include <arpa/inet.h>
#include <errno.h>
#include <linux/sockios.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "board.h"
#include "py/gc.h"
#include "py/mphal.h"
#include "py/stream.h"
#include "shared/netutils/netutils.h"

enum {
    MOST_SOCKETS = 10,
    SOCKET_BYTES = 450,
    SEND_BUFFER_BYTES = 5744,
    PACKET_BYTES = 1600, // With no block of this size, Wi-Fi passes nothing in or out.
    EXCHANGE_BYTES = 4096, // Nor without room for a packet each way, and what lwIP keeps of them.
    TRAFFIC_BYTES = 4400, // What a board in use has less than a quiet one: 2 to 4 KB.
    SELECT_BYTES = 200, // With none of this size, lwIP's select fails.
    WINDOW_BYTES = 5760, SEGMENT_BYTES = 1440,
    MOST_WAITING = 6, // Connections that lwIP has accepted, and the firmware not yet.
    WEIGH_EVERY_US = 300,
    FOR_EVER = -1,
    // lwIP's numbers, where Linux has others.
    LWIP_SOL_SOCKET = 0xfff, LWIP_SO_REUSEADDR = 4, LWIP_SO_BROADCAST = 0x20, LWIP_IP_ADD_MEMBERSHIP = 3,
};

typedef struct {
    mp_obj_base_t base;
    int fd, slot, timeout_ms;
    bool is_stream, peer_closed; // The port also takes an empty datagram for a close.
} socket_t;

static const mp_obj_type_t socket_type;
static struct {
    int fd, packets, backlog, waiting_count, waiting[MOST_WAITING];
} slots[MOST_SOCKETS];
static int packets_held;

// Packets go again once they are read, so they alone make no board deaf.
static bool is_deaf(void) {
    return (!packets_held && gauges->idf_largest_bytes < PACKET_BYTES)
           || gauges->idf_free_bytes + packets_held * PACKET_BYTES < EXCHANGE_BYTES;
}

static int packets_of(int fd, int queue, int most_bytes) {
    int bytes = 0;
    ioctl(fd, queue, &bytes);
    return (MIN(bytes, most_bytes) + SEGMENT_BYTES - 1) / SEGMENT_BYTES;
}

static void take_connections(int slot) {
    for (int fd; slots[slot].waiting_count < slots[slot].backlog
         && (fd = accept4(slots[slot].fd, NULL, NULL, SOCK_NONBLOCK)) >= 0;) {
        slots[slot].waiting[slots[slot].waiting_count++] = fd;
    }
}

static int packets_wanted(int slot) {
    int fd = slots[slot].fd, packets = 0;
    if (fd && !slots[slot].backlog) {
        return packets_of(fd, SIOCINQ, WINDOW_BYTES) + packets_of(fd, SIOCOUTQNSD, SEND_BUFFER_BYTES);
    }
    take_connections(slot);
    for (int i = 0; i < slots[slot].waiting_count; i++) {
        packets += packets_of(slots[slot].waiting[i], SIOCINQ, WINDOW_BYTES);
    }
    return packets;
}

// lwIP keeps what the firmware has not read, on connections that wait to be accepted too, and what a
// peer has not taken. A packet that finds no room is dropped, and its sender tries again.
// Return whether a connection has come that the firmware can hear.
bool weigh_backlogs(void) {
    bool connection_came = false;
    for (int slot = 0; slot < MOST_SOCKETS; slot++) {
        int waited = slots[slot].waiting_count, wanted = packets_wanted(slot), *held = &slots[slot].packets;
        connection_came |= slots[slot].waiting_count > waited;
        if (wanted < *held) {
            idf_release(OWNER_BACKLOG + slot);
            packets_held -= *held;
            *held = 0;
        }
        while (*held < wanted && !is_deaf() && gauges->idf_largest_bytes >= PACKET_BYTES + SELECT_BYTES) {
            idf_hold(OWNER_BACKLOG + slot, PACKET_BYTES, 1);
            ++*held, packets_held++;
        }
    }
    return connection_came && !is_deaf();
}

static void weigh_now_and_then(void) {
    static uint64_t weighed_us;
    if (now_us() - weighed_us >= WEIGH_EVERY_US) {
        weigh_backlogs();
        weighed_us = now_us();
    }
}

static int free_slot(void) {
    int slot = MOST_SOCKETS;
    while (slot-- && slots[slot].fd) {
    }
    return slot;
}

static socket_t *new_socket(bool is_stream) {
    socket_t *self = mp_obj_malloc_with_finaliser(socket_t, &socket_type);
    *self = (socket_t){{&socket_type}, -1, -1, FOR_EVER, is_stream};
    return self;
}

static void adopt(socket_t *self, int fd) {
    int slot = free_slot(), send_buffer = SEND_BUFFER_BYTES;
    if (fd < 0) {
        mp_raise_OSError(errno);
    }
    if (slot < 0 || !idf_hold(OWNER_SOCKET + slot, SOCKET_BYTES, 1)) {
        close(fd);
        mp_raise_OSError(slot < 0 ? ENFILE : ENOBUFS);
    }
    if (!idf_has(OWNER_TRAFFIC)) {
        idf_hold(OWNER_TRAFFIC, TRAFFIC_BYTES / 4, 4);
    }
    setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &send_buffer, sizeof(send_buffer));
    slots[self->slot = slot].fd = self->fd = fd;
}

static mp_obj_t make_new(const mp_obj_type_t *type, size_t count, size_t keywords, const mp_obj_t *args) {
    mp_arg_check_num(count, keywords, 0, 3, false);
    int kind = count > 1 ? mp_obj_get_int(args[1]) : SOCK_STREAM;
    socket_t *self = new_socket(kind == SOCK_STREAM);
    if (free_slot() < 0) {
        gc_collect();
    }
    adopt(self, socket(AF_INET, kind | SOCK_NONBLOCK, 0));
    return self;
}

static short ready_for(socket_t *self, short events) {
    struct pollfd question = {self->fd, events};
    if (is_deaf()) {
        return 0;
    }
    if (slots[self->slot].waiting_count) {
        return events & POLLIN;
    }
    if (poll(&question, 1, 0) <= 0) {
        wake_for(self->fd, events);
        return 0;
    }
    return question.revents & (POLLERR | POLLHUP) ? events : question.revents;
}

// Return 0 once the socket is ready, or else an errno.
static int await(socket_t *self, short events) {
    if (self->fd < 0) {
        return EBADF;
    }
    weigh_now_and_then();
    if (!self->timeout_ms) {
        return is_deaf() ? EAGAIN : 0;
    }
    for (mp_uint_t start_ms = mp_hal_ticks_ms(); !ready_for(self, events); mp_event_wait_indefinite()) {
        if (self->timeout_ms != FOR_EVER && mp_hal_ticks_ms() - start_ms >= (mp_uint_t)self->timeout_ms) {
            return ETIMEDOUT;
        }
    }
    return 0;
}

// Only a reply to a sender on loopback goes where it says. The simulator places all else there too.
static struct sockaddr_in on_loopback(mp_obj_t pair, bool binding) {
    struct sockaddr_in address = {AF_INET};
    mp_obj_t *items;
    mp_obj_get_array_fixed_n(pair, 2, &items);
    if (binding || strncmp(mp_obj_str_get_str(items[0]), "127.", 4)) {
        pair = world_call(3, (mp_obj_t[]){MP_OBJ_NEW_QSTR(MP_QSTR_on_loopback), items[0], items[1]});
    }
    address.sin_port = htons(netutils_parse_inet_addr(pair, (uint8_t *)&address.sin_addr, NETUTILS_BIG));
    return address;
}

static mp_obj_t with_sender(mp_obj_t first, struct sockaddr_in *sender) {
    mp_obj_t pair = netutils_format_inet_addr((uint8_t *)&sender->sin_addr, ntohs(sender->sin_port), NETUTILS_BIG);
    return mp_obj_new_tuple(2, (mp_obj_t[]){first, pair});
}

static mp_obj_t none_or_raise(int result) {
    if (result < 0) {
        mp_raise_OSError(errno);
    }
    return mp_const_none;
}

static mp_obj_t socket_bind(mp_obj_t self, mp_obj_t pair) {
    struct sockaddr_in address = on_loopback(pair, true);
    return none_or_raise(bind(((socket_t *)self)->fd, &address, sizeof(address)));
}
static MP_DEFINE_CONST_FUN_OBJ_2(bind_obj, socket_bind);

static mp_obj_t socket_listen(size_t count, const mp_obj_t *args) {
    socket_t *self = args[0];
    int backlog = count > 1 ? mp_obj_get_int(args[1]) : 2;
    none_or_raise(listen(self->fd, backlog));
    slots[self->slot].backlog = MIN(MAX(1, backlog), MOST_WAITING);
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_VAR_BETWEEN(listen_obj, 1, 2, socket_listen);

static mp_obj_t socket_accept(mp_obj_t self) {
    struct sockaddr_in sender = {0};
    socklen_t size = sizeof(sender);
    int error = await(self, POLLIN);
    if (error) {
        mp_raise_OSError(error);
    }
    socket_t *accepted = new_socket(true);
    int slot = ((socket_t *)self)->slot, *waiting = slots[slot].waiting;
    take_connections(slot);
    if (!slots[slot].waiting_count) {
        mp_raise_OSError(EAGAIN);
    }
    int fd = *waiting;
    memmove(waiting, waiting + 1, --slots[slot].waiting_count * sizeof(int));
    getpeername(fd, &sender, &size);
    adopt(accepted, fd);
    return with_sender(accepted, &sender);
}
static MP_DEFINE_CONST_FUN_OBJ_1(accept_obj, socket_accept);

static mp_obj_t socket_setsockopt(size_t count, const mp_obj_t *args) {
    int fd = ((socket_t *)args[0])->fd, option = mp_obj_get_int(args[2]);
    if (option == LWIP_IP_ADD_MEMBERSHIP) { // Nothing may come from beyond loopback, so join nothing.
        if (mp_obj_get_int(mp_obj_len(args[3])) != 8) {
            mp_raise_ValueError(NULL);
        }
    } else if (option == LWIP_SO_REUSEADDR || option == TCP_NODELAY) {
        int value = mp_obj_get_int(args[3]), is_tcp = option == TCP_NODELAY;
        none_or_raise(setsockopt(fd, is_tcp ? IPPROTO_TCP : SOL_SOCKET, is_tcp ? option : SO_REUSEADDR, &value, sizeof(value)));
    } else if (option != LWIP_SO_BROADCAST) {
        mp_raise_ValueError(MP_ERROR_TEXT("the port has no such option"));
    }
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_VAR_BETWEEN(setsockopt_obj, 4, 4, socket_setsockopt);

static mp_obj_t socket_settimeout(mp_obj_t self, mp_obj_t seconds) {
    ((socket_t *)self)->timeout_ms = seconds == mp_const_none ? FOR_EVER : mp_obj_get_float(seconds) * 1000;
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_2(settimeout_obj, socket_settimeout);

static mp_obj_t socket_setblocking(mp_obj_t self, mp_obj_t blocking) {
    return socket_settimeout(self, mp_obj_is_true(blocking) ? mp_const_none : MP_OBJ_NEW_SMALL_INT(0));
}
static MP_DEFINE_CONST_FUN_OBJ_2(setblocking_obj, socket_setblocking);

static mp_uint_t receive(socket_t *self, void *buffer, size_t bytes, struct sockaddr_in *sender, int *error) {
    socklen_t size = sizeof(*sender);
    if (self->peer_closed) {
        return 0;
    }
    if ((*error = await(self, POLLIN))) {
        return MP_STREAM_ERROR;
    }
    ssize_t count = recvfrom(self->fd, buffer, bytes, 0, sender, &size);
    *error = count < 0 ? errno : 0;
    self->peer_closed = count == 0;
    return count;
}

static mp_obj_t receive_bytes(mp_obj_t self, mp_obj_t most, struct sockaddr_in *sender) {
    vstr_t data;
    int error;
    vstr_init_len(&data, mp_obj_get_int(most));
    if ((data.len = receive(self, data.buf, data.len, sender, &error)) == MP_STREAM_ERROR) {
        mp_raise_OSError(error);
    }
    return mp_obj_new_bytes_from_vstr(&data);
}

static mp_obj_t socket_recv(mp_obj_t self, mp_obj_t most) {
    return receive_bytes(self, most, &(struct sockaddr_in){0});
}
static MP_DEFINE_CONST_FUN_OBJ_2(recv_obj, socket_recv);

static mp_obj_t socket_recvfrom(mp_obj_t self, mp_obj_t most) {
    struct sockaddr_in sender = {0};
    mp_obj_t data = receive_bytes(self, most, &sender);
    return with_sender(data, &sender);
}
static MP_DEFINE_CONST_FUN_OBJ_2(recvfrom_obj, socket_recvfrom);

static mp_uint_t stream_read(mp_obj_t self, void *buffer, mp_uint_t bytes, int *error) {
    return receive(self, buffer, bytes, &(struct sockaddr_in){0}, error);
}

static mp_uint_t stream_write(mp_obj_t self, const void *data, mp_uint_t bytes, int *error) {
    if ((*error = await(self, POLLOUT))) {
        return MP_STREAM_ERROR;
    }
    if (gauges->idf_largest_bytes < MIN(bytes + SELECT_BYTES, PACKET_BYTES)) { // Packets have taken all.
        *error = ENOMEM;
        return MP_STREAM_ERROR;
    }
    ssize_t count = send(((socket_t *)self)->fd, data, MIN(bytes, SEND_BUFFER_BYTES), MSG_NOSIGNAL);
    *error = count >= 0 ? 0 : errno == EPIPE ? ECONNRESET : errno;
    return count;
}

static mp_obj_t socket_send(mp_obj_t self, mp_obj_t data_in) {
    mp_buffer_info_t data;
    int error;
    mp_get_buffer_raise(data_in, &data, MP_BUFFER_READ);
    int how = MP_STREAM_RW_WRITE | (((socket_t *)self)->timeout_ms ? 0 : MP_STREAM_RW_ONCE);
    mp_uint_t count = mp_stream_rw(self, data.buf, data.len, &error, how);
    if (!count) {
        mp_raise_OSError(error ? error : EAGAIN);
    }
    return MP_OBJ_NEW_SMALL_INT(count);
}
static MP_DEFINE_CONST_FUN_OBJ_2(send_obj, socket_send);

static mp_obj_t socket_sendall(mp_obj_t self, mp_obj_t data) {
    if (socket_send(self, data) != mp_obj_len(data)) {
        mp_raise_OSError(ETIMEDOUT);
    }
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_2(sendall_obj, socket_sendall);

static mp_obj_t socket_sendto(mp_obj_t self, mp_obj_t data_in, mp_obj_t pair) {
    mp_buffer_info_t data;
    mp_get_buffer_raise(data_in, &data, MP_BUFFER_READ);
    struct sockaddr_in address = on_loopback(pair, false);
    if (is_deaf()) {
        mp_raise_OSError(ENOMEM);
    }
    none_or_raise(sendto(((socket_t *)self)->fd, data.buf, data.len, 0, &address, sizeof(address)));
    return MP_OBJ_NEW_SMALL_INT(data.len);
}
static MP_DEFINE_CONST_FUN_OBJ_3(sendto_obj, socket_sendto);

static mp_obj_t socket_fileno(mp_obj_t self) {
    return MP_OBJ_NEW_SMALL_INT(((socket_t *)self)->fd);
}
static MP_DEFINE_CONST_FUN_OBJ_1(fileno_obj, socket_fileno);

static mp_uint_t stream_ioctl(mp_obj_t self_in, mp_uint_t request, uintptr_t flags, int *error) {
    socket_t *self = self_in;
    if (request == MP_STREAM_CLOSE) {
        if (self->fd >= 0) {
            close(self->fd);
            while (slots[self->slot].waiting_count) {
                close(slots[self->slot].waiting[--slots[self->slot].waiting_count]);
            }
            slots[self->slot].fd = slots[self->slot].backlog = 0;
            weigh_backlogs();
            idf_release(OWNER_SOCKET + self->slot);
            self->fd = -1;
        }
        return 0;
    }
    if (request != MP_STREAM_POLL) {
        *error = EINVAL;
        return MP_STREAM_ERROR;
    }
    serve_simulator();
    weigh_now_and_then();
    if (self->fd < 0) {
        return MP_STREAM_POLL_NVAL;
    }
    if (gauges->idf_largest_bytes < SELECT_BYTES) {
        *error = EIO;
        return MP_STREAM_ERROR;
    }
    return ready_for(self, flags & (POLLIN | POLLOUT)); // MicroPython's flags are Linux's.
}

static const mp_rom_map_elem_t socket_table[] = {
    {MP_ROM_QSTR(MP_QSTR___del__), MP_ROM_PTR(&mp_stream_close_obj)},
    {MP_ROM_QSTR(MP_QSTR_accept), MP_ROM_PTR(&accept_obj)},
    {MP_ROM_QSTR(MP_QSTR_bind), MP_ROM_PTR(&bind_obj)},
    {MP_ROM_QSTR(MP_QSTR_close), MP_ROM_PTR(&mp_stream_close_obj)},
    {MP_ROM_QSTR(MP_QSTR_fileno), MP_ROM_PTR(&fileno_obj)},
    {MP_ROM_QSTR(MP_QSTR_listen), MP_ROM_PTR(&listen_obj)},
    {MP_ROM_QSTR(MP_QSTR_read), MP_ROM_PTR(&mp_stream_read_obj)},
    {MP_ROM_QSTR(MP_QSTR_readinto), MP_ROM_PTR(&mp_stream_readinto_obj)},
    {MP_ROM_QSTR(MP_QSTR_readline), MP_ROM_PTR(&mp_stream_unbuffered_readline_obj)},
    {MP_ROM_QSTR(MP_QSTR_recv), MP_ROM_PTR(&recv_obj)},
    {MP_ROM_QSTR(MP_QSTR_recvfrom), MP_ROM_PTR(&recvfrom_obj)},
    {MP_ROM_QSTR(MP_QSTR_send), MP_ROM_PTR(&send_obj)},
    {MP_ROM_QSTR(MP_QSTR_sendall), MP_ROM_PTR(&sendall_obj)},
    {MP_ROM_QSTR(MP_QSTR_sendto), MP_ROM_PTR(&sendto_obj)},
    {MP_ROM_QSTR(MP_QSTR_setblocking), MP_ROM_PTR(&setblocking_obj)},
    {MP_ROM_QSTR(MP_QSTR_setsockopt), MP_ROM_PTR(&setsockopt_obj)},
    {MP_ROM_QSTR(MP_QSTR_settimeout), MP_ROM_PTR(&settimeout_obj)},
    {MP_ROM_QSTR(MP_QSTR_write), MP_ROM_PTR(&mp_stream_write_obj)},
};
static MP_DEFINE_CONST_DICT(socket_methods, socket_table);
static const mp_stream_p_t socket_stream = {stream_read, stream_write, stream_ioctl};
static MP_DEFINE_CONST_OBJ_TYPE(socket_type, MP_QSTR_socket, MP_TYPE_FLAG_NONE,
    make_new, make_new, protocol, &socket_stream, locals_dict, &socket_methods);

// It looks no name up.
static mp_obj_t look_up(size_t count, const mp_obj_t *args) {
    mp_obj_t one = MP_OBJ_NEW_SMALL_INT(1);
    mp_obj_t row[] = {MP_OBJ_NEW_SMALL_INT(AF_INET), one, MP_OBJ_NEW_SMALL_INT(0), args[0], mp_obj_new_tuple(2, args)};
    return mp_obj_new_list(1, (mp_obj_t[]){mp_obj_new_tuple(5, row)});
}
static MP_DEFINE_CONST_FUN_OBJ_VAR_BETWEEN(getaddrinfo_obj, 2, 6, look_up);

static const mp_rom_map_elem_t module_table[] = {
    {MP_ROM_QSTR(MP_QSTR___name__), MP_ROM_QSTR(MP_QSTR_socket)},
    {MP_ROM_QSTR(MP_QSTR_socket), MP_ROM_PTR(&socket_type)},
    {MP_ROM_QSTR(MP_QSTR_getaddrinfo), MP_ROM_PTR(&getaddrinfo_obj)},
    {MP_ROM_QSTR(MP_QSTR_AF_INET), MP_ROM_INT(AF_INET)},
    {MP_ROM_QSTR(MP_QSTR_IPPROTO_IP), MP_ROM_INT(IPPROTO_IP)},
    {MP_ROM_QSTR(MP_QSTR_IPPROTO_TCP), MP_ROM_INT(IPPROTO_TCP)},
    {MP_ROM_QSTR(MP_QSTR_IPPROTO_UDP), MP_ROM_INT(IPPROTO_UDP)},
    {MP_ROM_QSTR(MP_QSTR_IP_ADD_MEMBERSHIP), MP_ROM_INT(LWIP_IP_ADD_MEMBERSHIP)},
    {MP_ROM_QSTR(MP_QSTR_SOCK_DGRAM), MP_ROM_INT(SOCK_DGRAM)},
    {MP_ROM_QSTR(MP_QSTR_SOCK_STREAM), MP_ROM_INT(SOCK_STREAM)},
    {MP_ROM_QSTR(MP_QSTR_SOL_SOCKET), MP_ROM_INT(LWIP_SOL_SOCKET)},
    {MP_ROM_QSTR(MP_QSTR_SO_BROADCAST), MP_ROM_INT(LWIP_SO_BROADCAST)},
    {MP_ROM_QSTR(MP_QSTR_SO_REUSEADDR), MP_ROM_INT(LWIP_SO_REUSEADDR)},
    {MP_ROM_QSTR(MP_QSTR_TCP_NODELAY), MP_ROM_INT(TCP_NODELAY)},
};
static MP_DEFINE_CONST_DICT(module_globals, module_table);
const mp_obj_module_t socket_module = {{&mp_type_module}, (mp_obj_dict_t *)&module_globals};
MP_REGISTER_EXTENSIBLE_MODULE(MP_QSTR_socket, socket_module);
