use crate::Ids;

/// The id of a state or node, which is its index in a user's tables.
pub trait Id: Copy {
    /// The id with this index.
    fn from_index(index: usize) -> Self;

    /// The ids with the first `count` indices.
    fn first<'a>(count: usize) -> Ids<'a, Self> {
        Ids { list: None, remaining: 0..count }
    }

    /// The ids of a list.
    fn listed(list: &[Self]) -> Ids<'_, Self> {
        Ids { list: Some(list), remaining: 0..list.len() }
    }
}

/// Declares a structure's public id type.
#[doc(hidden)]
#[macro_export]
macro_rules! declare_id {
    ($(#[$doc:meta])* $name:ident, $count:literal) => {
        $(#[$doc])*
        ///
        /// An id is valid only for the value that issued it. Given another's, a method answers for
        /// something unrelated, or panics as indexing out of bounds does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Zeroable)]
        pub struct $name(u32);

        impl $name {
            #[doc = concat!("Its number in `0..", $count, "`, for indexing your own tables.")]
            /// The empty string's is 0; the others are in no particular order.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        #[doc(hidden)]
        impl $crate::internal::Id for $name {
            #[inline]
            fn from_index(index: usize) -> Self {
                Self($crate::internal::narrow(index))
            }
        }
    };
}
