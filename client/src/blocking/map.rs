//! The blocking forms of a map's methods that fail with their closure's error type.

use std::borrow::Borrow;
use std::convert::identity;
use std::future::ready;

use super::{ConvMap, Map};
use crate::error::Error;
use crate::map::{LoadCall, UpdateCall};
use crate::serialization::{FromData, ToData};

/// Declares a method and its `_with` form. `$adapt` turns the closure into the async method's.
macro_rules! closure_method {
    (
        $(#[$doc:meta])*
        $name:ident, $with:ident($closure:ident: [$($signature:tt)+] => $adapt:expr) -> $call:ident<$output:ty>;
        $key:ty, [$($parameter:ident)?], [$($bounds:tt)*]
    ) => {
        $(#[$doc])*
        ///
        #[doc = concat!("See [`Map::", stringify!($name), "`](crate::Map::", stringify!($name), ").")]
        pub fn $name<$($parameter,)? E>(
            &self,
            key: &$key,
            $closure: impl $($signature)+ + Send,
        ) -> Result<$output, E>
        where
            E: From<Error> + Send,
            $($bounds)*
        {
            self.$with(key, $closure, identity)
        }

        #[doc = concat!("As [`Self::", stringify!($name), "`], once `options` has set those of the call.")]
        pub fn $with<'a, $($parameter,)? E>(
            &self,
            key: &$key,
            $closure: impl $($signature)+ + Send + 'a,
            options: impl FnOnce($call<'a, $output, E>) -> $call<'a, $output, E>,
        ) -> Result<$output, E>
        where
            E: From<Error> + Send + 'a,
            $($bounds)*
        {
            let call = options(self.inner.$name(key, $adapt));
            self.runtime.wait(async { Ok(call.await) })?
        }
    };
}

/// Takes the type of a key argument, with the type parameter and the bounds that it needs.
macro_rules! closure_methods {
    ($($key:tt)+) => {
        closure_method! {
            /// As [`update`](Self::update), but an error from `change` ends the call and changes nothing.
            try_update, try_update_with(
                change: [FnMut(Option<V>) -> Result<Option<V>, E>] => change
            ) -> UpdateCall<Option<V>>;
            $($key)+
        }
        closure_method! {
            /// The value under `key`. If there is none, `loader` makes it on this thread, and it is
            /// stored. A `timeout` cannot interrupt the loader.
            get_or_load, get_or_load_with(
                loader: [FnOnce() -> Result<V, E>] => || ready(loader())
            ) -> LoadCall<V>;
            $($key)+
        }
        closure_method! {
            /// As [`get_or_load`](Self::get_or_load), for a loader that may find nothing.
            get_or_load_optional, get_or_load_optional_with(
                loader: [FnOnce() -> Result<Option<V>, E>] => || ready(loader())
            ) -> LoadCall<Option<V>>;
            $($key)+
        }
    };
}

impl<K: Send + 'static, V: ToData + FromData + Send + 'static> Map<K, V> {
    closure_methods!(Q, [Q], [K: Borrow<Q>, Q: ToData + ?Sized]);
}

impl<K, V: Send + 'static, SK, SV> ConvMap<K, V, SK, SV>
where
    SK: ToData + Send + 'static,
    SV: ToData + FromData + Send + 'static,
{
    closure_methods!(K, [], []);
}
