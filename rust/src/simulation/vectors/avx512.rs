//! 64 seasons to a vector, with the search for a customer's cell done in registers.

use std::arch::x86_64::{__m512i, __mmask64};

use pulp::cast;
use pulp::x86::V4;

use super::{Vectors, look_up};
use crate::simulation::cells::Cells;
use crate::simulation::streams::Streams;

impl Vectors<64> for V4 {
    type Bytes = __m512i;
    type Mask = __mmask64;
    type Search = Tree;

    #[inline(always)]
    fn load(self, bytes: [u8; 64]) -> __m512i {
        cast(bytes)
    }

    #[inline(always)]
    fn store(self, bytes: __m512i) -> [u8; 64] {
        cast(bytes)
    }

    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i) -> __m512i {
        self.avx512bw._mm512_sub_epi8(a, b)
    }

    #[inline(always)]
    fn less(self, a: __m512i, b: __m512i) -> __mmask64 {
        self.avx512bw._mm512_cmplt_epu8_mask(a, b)
    }

    #[inline(always)]
    fn both(self, a: __mmask64, b: __mmask64) -> __mmask64 {
        a & b
    }

    #[inline(always)]
    fn select(self, mask: __mmask64, yes: __m512i, no: __m512i) -> __m512i {
        self.avx512bw._mm512_mask_blend_epi8(mask, no, yes)
    }

    #[inline(always)]
    fn increment(self, mask: __mmask64, bytes: __m512i) -> __m512i {
        self.avx512bw._mm512_mask_add_epi8(bytes, mask, bytes, self.splat(1))
    }

    #[inline(always)]
    fn decrement(self, mask: __mmask64, bytes: __m512i) -> __m512i {
        self.avx512bw._mm512_mask_sub_epi8(bytes, mask, bytes, self.splat(1))
    }

    fn search(self, cells: &Cells) -> Tree {
        Tree::new(cells.steps.cuts())
    }

    #[inline(always)]
    fn draw_cells(self, tree: &Tree, cells: &Cells, streams: &mut Streams<64>, batch: &mut [__m512i]) {
        match tree.levels {
            5 => tree.draw_cells::<5>(self, cells, streams, batch),
            6 => tree.draw_cells::<6>(self, cells, streams, batch),
            _ => {
                for row in batch {
                    *row = cast(look_up(cells, &streams.draw()));
                }
            }
        }
    }
}

/// A binary search on the top 16 bits of a draw, for up to 64 cells.
///
/// Bit `k` of a path is the turn taken at level `k`, so a level's cuts are one permutation away.
pub struct Tree {
    levels: usize,
    /// For each level and path, the cut to compare with.
    nodes: [__m512i; 6],
    /// For each whole path, the cut above its cell. A draw that ties with it needs its other 16 bits.
    ceilings: [__m512i; 2],
}

impl Tree {
    fn new(cuts: &[u64]) -> Self {
        let levels = (cuts.len() + 1).next_power_of_two().ilog2().max(5) as usize;
        let top_bits = |cut: usize| cuts.get(cut).map_or(u16::MAX, |cut| (cut >> 16) as u16);
        let first_cell = |path: usize| path.reverse_bits() >> (usize::BITS as usize - levels);
        let node = |level: usize, path| top_bits(first_cell(path) + (1 << levels >> level).max(2) / 2 - 1);
        let nodes: [[u16; 32]; 6] =
            std::array::from_fn(|level| std::array::from_fn(|path| node(level, path)));
        let ceilings: [u16; 64] = std::array::from_fn(|path| top_bits(first_cell(path)));
        Self { levels, nodes: cast(nodes), ceilings: cast(ceilings) }
    }

    #[inline(always)]
    fn draw_cells<const LEVELS: usize>(
        &self,
        simd: V4,
        cells: &Cells,
        streams: &mut Streams<64>,
        batch: &mut [__m512i],
    ) {
        let (f, bw) = (simd.avx512f, simd.avx512bw);
        let mut state: [[__m512i; 4]; 4] = cast(streams.0);
        for row in batch {
            let draws = draw(simd, &mut state);
            let (even, even_ties) = self.find::<LEVELS>(simd, draws[0], draws[2]);
            let (odd, odd_ties) = self.find::<LEVELS>(simd, draws[1], draws[3]);
            *row = if even_ties | odd_ties == 0 {
                // Byte 4i + v now belongs to lane 16v + i; two shuffles transpose it back.
                let mixed =
                    bw._mm512_mask_blend_epi8(0xaaaa_aaaa_aaaa_aaaa, bw._mm512_srli_epi16::<8>(even), odd);
                let within = bw._mm512_shuffle_epi8(mixed, cast([TRANSPOSE; 4]));
                f._mm512_permutexvar_epi32(f._mm512_cvtepu8_epi32(cast(TRANSPOSE)), within)
            } else {
                cast(look_up::<64>(cells, &cast(draws)))
            };
        }
        streams.0 = cast(state);
    }

    /// The cells of two vectors of draws, in the high bytes of alternate words, and which are in doubt.
    #[inline(always)]
    fn find<const LEVELS: usize>(&self, simd: V4, first: __m512i, second: __m512i) -> (__m512i, u32) {
        let (f, bw) = (simd.avx512f, simd.avx512bw);
        let tops = bw._mm512_mask_blend_epi16(0xaaaa_aaaa, f._mm512_srli_epi32::<16>(first), second);
        // The low byte of a word is the path, and the high byte the first cell that it leads to.
        let mut found = f._mm512_setzero_si512();
        for level in 0..LEVELS {
            let above =
                bw._mm512_cmpgt_epu16_mask(tops, bw._mm512_permutexvar_epi16(found, self.nodes[level]));
            let turn = f._mm512_set1_epi16(1 << level | 256 << (LEVELS - 1 - level));
            found = bw._mm512_mask_add_epi16(found, above, found, turn);
        }
        let ceiling = if LEVELS == 5 {
            bw._mm512_permutexvar_epi16(found, self.ceilings[0])
        } else {
            bw._mm512_permutex2var_epi16(self.ceilings[0], found, self.ceilings[1])
        };
        (found, bw._mm512_cmpeq_epi16_mask(tops, ceiling))
    }
}

const TRANSPOSE: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];

/// `Streams::draw`, on a state that stays in registers.
#[inline(always)]
fn draw(simd: V4, [a, b, c, d]: &mut [[__m512i; 4]; 4]) -> [__m512i; 4] {
    const XOR: i32 = 0x96;
    let avx = simd.avx512f;
    let mut draws = *a;
    for part in 0..4 {
        draws[part] = avx._mm512_add_epi32(a[part], d[part]);
        let shifted = avx._mm512_slli_epi32::<9>(b[part]);
        let mixed = avx._mm512_xor_si512(d[part], b[part]);
        b[part] = avx._mm512_ternarylogic_epi32::<XOR>(b[part], c[part], a[part]);
        c[part] = avx._mm512_ternarylogic_epi32::<XOR>(c[part], a[part], shifted);
        a[part] = avx._mm512_xor_si512(a[part], mixed);
        d[part] = avx._mm512_rol_epi32::<11>(mixed);
    }
    draws
}
