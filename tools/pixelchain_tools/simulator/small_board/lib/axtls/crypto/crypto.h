// SHA-1 (FIPS 180-4), under the names that MicroPython's hashlib calls. Debian's source has none.
#include <stdint.h>

#define SHA1_SIZE 20

typedef struct {
    uint32_t hash[5], words[16], length;
} SHA1_CTX;

static uint32_t turn_left(uint32_t word, int bits) {
    return word << bits | word >> (32 - bits);
}

static void SHA1_Init(SHA1_CTX *sha) {
    *sha = (SHA1_CTX){{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0}};
}

static void digest_block(SHA1_CTX *sha) {
    uint32_t *w = sha->words, *h = sha->hash, a = h[0], b = h[1], c = h[2], d = h[3], e = h[4];
    for (int t = 0; t < 80; t++) {
        if (t >= 16) {
            w[t % 16] = turn_left(w[(t - 3) % 16] ^ w[(t - 8) % 16] ^ w[(t - 14) % 16] ^ w[t % 16], 1);
        }
        uint32_t mixed = t < 20 ? ((b & c) | (~b & d)) + 0x5a827999
            : t < 40 ? (b ^ c ^ d) + 0x6ed9eba1
            : t < 60 ? ((b & c) | (b & d) | (c & d)) + 0x8f1bbcdc
            : (b ^ c ^ d) + 0xca62c1d6;
        mixed += turn_left(a, 5) + e + w[t % 16];
        e = d, d = c, c = turn_left(b, 30), b = a, a = mixed;
    }
    h[0] += a, h[1] += b, h[2] += c, h[3] += d, h[4] += e;
}

static void SHA1_Update(SHA1_CTX *sha, const uint8_t *data, int count) {
    while (count--) {
        uint32_t *word = &sha->words[sha->length / 4 % 16];
        *word = *word << 8 | *data++;
        if (++sha->length % 64 == 0) {
            digest_block(sha);
        }
    }
}

static void SHA1_Final(uint8_t *digest, SHA1_CTX *sha) {
    uint64_t bits = __builtin_bswap64(8ull * sha->length);
    SHA1_Update(sha, (const uint8_t *)"\x80", 1);
    while (sha->length % 64 != 56) {
        SHA1_Update(sha, (const uint8_t *)"", 1);
    }
    SHA1_Update(sha, (const uint8_t *)&bits, 8);
    for (int i = 0; i < SHA1_SIZE; i++) {
        digest[i] = sha->hash[i / 4] >> (24 - i % 4 * 8);
    }
}
