// sdsl's FM-index with RRR bit vectors, as C functions. Symbols come as numbers that are not zero.

#include <sdsl/suffix_arrays.hpp>

using namespace sdsl;

struct Index {
    bool is_wide;
    csa_wt<wt_huff<rrr_vector<127>>, 32, 64> narrow;
    csa_wt<wt_huff_int<rrr_vector<127>>, 32, 64> wide;
};

extern "C" Index *sdsl_build(const uint32_t *symbols, size_t len) {
    auto index = new Index;
    index->is_wide = *std::max_element(symbols, symbols + len) > 255;
    if (index->is_wide) {
        int_vector<> text(len, 0, 32);
        std::copy(symbols, symbols + len, text.begin());
        util::bit_compress(text);
        construct_im(index->wide, text, 0);
    } else {
        construct_im(index->narrow, std::string(symbols, symbols + len), 1);
    }
    return index;
}

extern "C" size_t sdsl_bytes(const Index *index) {
    return index->is_wide ? size_in_bytes(index->wide) : size_in_bytes(index->narrow);
}

extern "C" size_t sdsl_count(const Index *index, const uint32_t *pattern, size_t len) {
    return index->is_wide ? count(index->wide, pattern, pattern + len)
                          : count(index->narrow, pattern, pattern + len);
}

extern "C" void sdsl_locate(const Index *index, const uint32_t *pattern, size_t len,
                            void (*push)(void *, size_t), void *offsets) {
    auto found = index->is_wide ? locate(index->wide, pattern, pattern + len)
                                : locate(index->narrow, pattern, pattern + len);
    for (size_t offset : found) push(offsets, offset);
}
