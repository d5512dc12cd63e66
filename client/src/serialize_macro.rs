//! The macro that gives a type the traits of keys, values, fields and operands.

/// Implements [`ToData`](crate::ToData) and [`FromData`](crate::FromData) for a type with a
/// hand-written [`Compact`](trait@crate::Compact), [`Portable`](trait@crate::Portable),
/// [`Identified`](trait@crate::Identified) or [`StoredAs`](crate::serialization::StoredAs):
/// `serialize_as!(Employee: Compact);`
///
/// With `StoredAs` the type also becomes a Compact field and a predicate operand. The derives do all
/// this themselves. For a generic type write `serialize_as!(impl[T: Bound] Page<T>: Compact);`.
#[macro_export]
macro_rules! serialize_as {
    (@[$($generics:tt)*] $type:ty, $method:ident $($bounds:tt)*) => {
        impl $($generics)* $crate::ToData for $type $($bounds)* {
            fn write_payload(
                &self,
                out: &mut $crate::serialization::ObjectDataOutput<'_>,
            ) -> $crate::Result<i32> {
                out.$method(self)
            }
        }

        impl $($generics)* $crate::FromData for $type $($bounds)* {
            fn read_payload(
                type_id: i32,
                input: &mut $crate::serialization::ObjectDataInput<'_>,
            ) -> $crate::Result<Self> {
                input.$method(type_id)
            }
        }
    };
    // The next three arms serve a type that implements `Convert<$stored>`.
    (@field $generics:tt $type:ty => $stored:ty, $bounds:tt) => {
        $crate::serialize_as!(
            @field $generics $type => $stored, $bounds,
            <$stored as $crate::serialization::CompactField>::VALUE_FORM
        );
    };
    (@field [$($generics:tt)*] $type:ty => $stored:ty, [$($bounds:tt)*], $form:expr) => {
        const _: () = {
            use ::core::borrow::Borrow as __Borrow;
            use $crate::serialization::__private as __hz;

            impl $($generics)* __hz::CompactField for $type where $($bounds)* {
                const FIELD_SHAPE: __hz::Shape = <$stored as __hz::CompactField>::FIELD_SHAPE;
                const VALUE_FORM: __hz::ValueForm = $form;

                #[inline]
                fn write_field(
                    &self,
                    writer: &mut __hz::CompactWriter<'_>,
                    slot: &__hz::Slot,
                ) -> $crate::Result<()> {
                    let stored = <Self as __hz::Convert<$stored>>::store(self)?;
                    <$stored as __hz::CompactField>::write_field(__Borrow::borrow(&stored), writer, slot)
                }

                #[inline]
                fn read_field(
                    reader: &__hz::CompactReader<'_>,
                    slot: &__hz::Slot,
                ) -> $crate::Result<::core::option::Option<Self>> {
                    let stored = <$stored as __hz::CompactField>::read_field(reader, slot)?;
                    stored.map(<Self as __hz::Convert<$stored>>::restore).transpose()
                }

                #[inline]
                fn read_null_field() -> $crate::Result<::core::option::Option<Self>> {
                    let stored = <$stored as __hz::CompactField>::read_null_field()?;
                    stored.map(<Self as __hz::Convert<$stored>>::restore).transpose()
                }

                #[inline]
                fn write_array_item(&self, out: &mut __hz::ObjectDataOutput<'_>) -> $crate::Result<()> {
                    let stored = <Self as __hz::Convert<$stored>>::store(self)?;
                    <$stored as __hz::CompactField>::write_array_item(__Borrow::borrow(&stored), out)
                }

                #[inline]
                fn read_array_item(input: &mut __hz::ObjectDataInput<'_>) -> $crate::Result<Self> {
                    let stored = <$stored as __hz::CompactField>::read_array_item(input)?;
                    <Self as __hz::Convert<$stored>>::restore(stored)
                }

                fn write_array_field<'__item>(
                    items: impl ::core::iter::ExactSizeIterator<Item = &'__item Self>,
                    out: &mut __hz::ObjectDataOutput<'_>,
                ) -> $crate::Result<()> {
                    let stored = __hz::convert_items(items, <Self as __hz::Convert<$stored>>::store)?;
                    <$stored as __hz::CompactField>::write_array_field(stored.iter().map(__Borrow::borrow), out)
                }

                #[inline]
                fn read_array_field(
                    reader: &__hz::CompactReader<'_>,
                    slot: &__hz::Slot,
                ) -> $crate::Result<::core::option::Option<::std::vec::Vec<Self>>> {
                    let restore = <Self as __hz::Convert<$stored>>::restore;
                    let stored = <$stored as __hz::CompactField>::read_array_field(reader, slot)?;
                    stored.map(|items| __hz::convert_items(items, restore)).transpose()
                }
            }
        };
    };
    // Not every field type can be a whole value. With `for`, a bound that is false is no error.
    (@value [$($generics:tt)*] $type:ty => $stored:ty, [$($bounds:tt)*]) => {
        const _: () = {
            use ::core::borrow::Borrow as __Borrow;
            use $crate::serialization::__private as __hz;

            impl $($generics)* $crate::ToData for $type
            where
                for<'__any> $stored: $crate::ToData,
                $($bounds)*
            {
                #[inline]
                fn write_payload(&self, out: &mut __hz::ObjectDataOutput<'_>) -> $crate::Result<i32> {
                    let stored = <Self as __hz::Convert<$stored>>::store(self)?;
                    <$stored as $crate::ToData>::write_payload(__Borrow::borrow(&stored), out)
                }

                #[inline]
                fn to_field_form(&self) -> ::core::option::Option<$crate::Value> {
                    let stored = <Self as __hz::Convert<$stored>>::store(self).ok()?;
                    <$stored as $crate::ToData>::to_field_form(__Borrow::borrow(&stored))
                }
            }

            impl $($generics)* $crate::FromData for $type
            where
                for<'__any> $stored: $crate::FromData,
                $($bounds)*
            {
                #[inline]
                fn read_payload(
                    type_id: i32,
                    input: &mut __hz::ObjectDataInput<'_>,
                ) -> $crate::Result<Self> {
                    let stored = <$stored as $crate::FromData>::read_payload(type_id, input)?;
                    <Self as __hz::Convert<$stored>>::restore(stored)
                }
            }
        };
    };
    (@operand [$($generics:tt)*] $type:ty, [$($bounds:tt)*]) => {
        impl $($generics)* ::core::convert::From<$type> for $crate::predicate::Operand
        where
            for<'__any> $type: $crate::ToData,
            $($bounds)*
        {
            #[inline]
            fn from(value: $type) -> Self {
                Self::scalar(&value)
            }
        }

        impl $($generics)* ::core::convert::From<&$type> for $crate::predicate::Operand
        where
            for<'__any> $type: $crate::ToData,
            $($bounds)*
        {
            #[inline]
            fn from(value: &$type) -> Self {
                Self::scalar(value)
            }
        }
    };
    (@converted $generics:tt $type:ty => $stored:ty, $bounds:tt) => {
        $crate::serialize_as!(@field $generics $type => $stored, $bounds);
        $crate::serialize_as!(@value $generics $type => $stored, $bounds);
        $crate::serialize_as!(@operand $generics $type, $bounds);
    };
    (impl[$($generics:tt)*] $type:ty: Compact) => {
        $crate::serialize_as!(@[<$($generics)*>] $type, compact_payload);
    };
    (impl[$($generics:tt)*] $type:ty: Portable) => {
        $crate::serialize_as!(@[<$($generics)*>] $type, portable_payload);
    };
    (impl[$($generics:tt)*] $type:ty: Identified) => {
        $crate::serialize_as!(@[<$($generics)*>] $type, identified_payload);
    };
    (impl[$($generics:tt)*] $type:ty: StoredAs) => {
        $crate::serialize_as!(
            @converted [<$($generics)*>]
            $type => <$type as $crate::serialization::StoredAs>::Stored, []
        );
    };
    ($type:ty: $format:ident) => {
        $crate::serialize_as!(impl[] $type: $format);
    };
}
