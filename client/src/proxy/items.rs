//! The forms in which a call takes many keys, items or entries.

use crate::cluster::Outgoing;
use crate::error::Result;
use crate::protocol::Data;
use crate::serialization::ToData;

/// A key, a value or an item of type `T` in a call that takes many: a `T` or a `&T`, a `&str` for a `String`, or a
/// `&[u8]` for a `Vec<u8>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for a `{T}`",
    note = "give a `{T}` or a reference to one"
)]
pub trait BatchItem<T>: sealed::Item<T> {}

impl<T, I: sealed::Item<T>> BatchItem<T> for I {}

/// An entry in a call that takes many: a pair of [`BatchItem`]s, or a reference to one.
pub trait BatchEntry<K, V>: sealed::Entry<K, V> {}

impl<K, V, E: sealed::Entry<K, V>> BatchEntry<K, V> for E {}

/// Serializes each of `items`, for a list field.
pub(super) fn list<T: ToData>(
    out: &Outgoing<'_>,
    items: impl IntoIterator<Item: BatchItem<T>>,
) -> Result<Vec<Data>> {
    items.into_iter().map(|item| out.to_data(sealed::Item::as_data(&item))).collect()
}

/// Serializes each of `entries`, for a field of entries.
pub(super) fn entries<K: ToData, V: ToData>(
    out: &Outgoing<'_>,
    entries: impl IntoIterator<Item: BatchEntry<K, V>>,
) -> Result<Vec<(Data, Data)>> {
    use sealed::Item;

    let serialized = entries.into_iter().map(|entry| {
        let (key, value) = sealed::Entry::parts(&entry);
        Ok((out.to_data(key.as_data())?, out.to_data(value.as_data())?))
    });
    serialized.collect()
}

/// Passes each of `items` through a view's conversion.
pub(super) fn formatted<T, S>(
    items: impl IntoIterator<Item: BatchItem<T>>,
    format: impl Fn(&T) -> Result<S>,
) -> Result<Vec<S>> {
    items.into_iter().map(|item| sealed::Item::with(&item, &format)).collect()
}

pub(super) mod sealed {
    use super::ToData;

    #[diagnostic::on_unimplemented(
        message = "`{Self}` cannot stand for a `{T}`",
        note = "give a `{T}` or a reference to one"
    )]
    pub trait Item<T> {
        fn as_data(&self) -> &dyn ToData
        where
            T: ToData;

        /// For a conversion, which takes nothing but a `&T`.
        fn with<R>(&self, convert: impl FnOnce(&T) -> R) -> R;
    }

    #[diagnostic::on_unimplemented(message = "`{Self}` is not a pair of a `{K}` and a `{V}`")]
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
