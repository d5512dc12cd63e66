//! The forms in which a batch takes its keys and entries.

use crate::serialization::ToData;

/// A key or a value of type `T` in a batch: a `T` or a `&T`, a `&str` for a `String`, or a
/// `&[u8]` for a `Vec<u8>`.
pub trait BatchItem<T>: sealed::Item<T> {}

impl<T, I: sealed::Item<T>> BatchItem<T> for I {}

/// An entry in a batch: a pair of [`BatchItem`]s, or a reference to one.
pub trait BatchEntry<K, V>: sealed::Entry<K, V> {}

impl<K, V, E: sealed::Entry<K, V>> BatchEntry<K, V> for E {}

pub(super) mod sealed {
    use super::ToData;

    pub trait Item<T> {
        fn as_data(&self) -> &dyn ToData
        where
            T: ToData;

        /// For a conversion, which takes nothing but a `&T`.
        fn with<R>(&self, convert: impl FnOnce(&T) -> R) -> R;
    }

    pub trait Entry<K, V> {
        fn parts(&self) -> (&impl Item<K>, &impl Item<V>);
    }
}

/// Types that dereference to `T`.
macro_rules! exact {
    ($($form:ty),*) => {$(
        impl<T> sealed::Item<T> for $form {
            fn as_data(&self) -> &dyn ToData
            where
                T: ToData,
            {
                self
            }

            fn with<R>(&self, convert: impl FnOnce(&T) -> R) -> R {
                convert(self)
            }
        }
    )*};
}

exact!(T, &T);

/// Borrowed forms, which serialize as their owners do.
macro_rules! borrowed {
    ($($owner:ty: $($form:ty),* => $own:expr;)*) => {$($(
        impl sealed::Item<$owner> for $form {
            fn as_data(&self) -> &dyn ToData {
                self
            }

            fn with<R>(&self, convert: impl FnOnce(&$owner) -> R) -> R {
                convert(&$own(self))
            }
        }
    )*)*};
}

borrowed! {
    String: &str, &&str => str::to_owned;
    Vec<u8>: &[u8], &&[u8] => <[u8]>::to_vec;
}

impl<K, V, A: sealed::Item<K>, B: sealed::Item<V>> sealed::Entry<K, V> for (A, B) {
    fn parts(&self) -> (&impl sealed::Item<K>, &impl sealed::Item<V>) {
        (&self.0, &self.1)
    }
}

impl<K, V, A: sealed::Item<K>, B: sealed::Item<V>> sealed::Entry<K, V> for &(A, B) {
    fn parts(&self) -> (&impl sealed::Item<K>, &impl sealed::Item<V>) {
        (&self.0, &self.1)
    }
}
