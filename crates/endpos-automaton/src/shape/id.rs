/// Declares a structure's public id type. Its constructors are private to the module.
#[doc(hidden)]
#[macro_export]
macro_rules! declare_id {
    ($(#[$doc:meta])* $name:ident, $count:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            #[doc = concat!("Its number in `0..", $count, "`, for indexing your own tables. O(1).")]
            /// The empty string's is 0; the others are in no particular order.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }

            #[inline]
            fn from_index(index: usize) -> Self {
                Self(endpos_storage::narrow(index))
            }

            /// The ids with the first `count` indices.
            #[inline]
            fn first<'a>(count: usize) -> endpos_core::Ids<'a, Self> {
                endpos_core::internal::values::ids(None, count, Self)
            }

            /// The ids with these indices.
            #[inline]
            #[allow(dead_code, reason = "only some structures keep lists of ids")]
            fn listed(indices: &[u32]) -> endpos_core::Ids<'_, Self> {
                endpos_core::internal::values::ids(Some(indices), indices.len(), Self)
            }
        }
    };
}
