//! Finding a number among a few with one vector compare. The instructions are in every target's
//! baseline, and `wide` has plain code for the targets that have none.

use wide::{u8x16, u16x8, u32x4};

/// Takes 16 bytes as numbers of the width of `T`, and gives a bit for each that equals `wanted`.
#[inline(always)]
pub fn equal_mask<T: Into<u32>>(bytes: [u8; 16], wanted: T) -> u32 {
    let number: u32 = wanted.into();
    match size_of::<T>() {
        1 => u8x16::splat(number as u8).simd_eq(bytemuck::cast::<_, u8x16>(bytes)).to_bitmask(),
        2 => u16x8::splat(number as u16).simd_eq(bytemuck::cast::<_, u16x8>(bytes)).to_bitmask(),
        _ => u32x4::splat(number).simd_eq(bytemuck::cast::<_, u32x4>(bytes)).to_bitmask(),
    }
}

/// At how many of their places two runs of bytes differ.
#[inline(always)]
pub fn differing_bytes(a: [u8; 16], b: [u8; 16]) -> usize {
    let equal = u8x16::from(a).simd_eq(u8x16::from(b)) & u8x16::splat(1);
    let [low, high]: [u64; 2] = bytemuck::cast(equal);
    // The top byte of this product is the sum of all eight.
    16 - ((low + high).wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize
}
