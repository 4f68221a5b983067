/// A slot, length, count or id as it is stored. This is the one narrowing cast.
///
/// # Panics
///
/// If the value does not fit, which [`check_size`](super::check_size) rules out beforehand.
#[inline]
pub fn narrow(value: usize) -> u32 {
    u32::try_from(value).expect("the size limit keeps every id within 32 bits")
}
