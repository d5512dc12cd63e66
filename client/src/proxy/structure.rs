//! The parts that structures are put together from.

/// Declares a handle. Its fields start as their defaults, and its clones get clones of them.
macro_rules! structure {
    (
        $(#[$doc:meta])*
        $name:ident $(<$($parameter:ident),+>)? { $($field:ident: $state:ty),* }
        $service:literal
    ) => {
        $(#[$doc])*
        pub struct $name $(<$($parameter),+>)? {
            object: $crate::proxy::object::Object,
            $($field: $state,)*
            types: std::marker::PhantomData<fn() -> ($($($parameter,)+)?)>,
        }

        $crate::proxy::object::handle!($name $(<$($parameter),+>)?);

        const _: () = {
            use std::marker::PhantomData;

            use $crate::cluster::{Call, Cluster};
            use $crate::proxy::object::Object;

            impl $(<$($parameter: Send + 'static),+>)? $name $(<$($parameter),+>)? {
                #[inline]
                pub(crate) fn open(cluster: &Cluster, name: &str) -> Call<Self> {
                    Object::create(cluster, $service, name).and_then(|object| {
                        Ok(Self { object, $($field: Default::default(),)* types: PhantomData })
                    })
                }
            }

            #[hazelcast_derive::blocking_api]
            impl $(<$($parameter),+>)? $name $(<$($parameter),+>)? {
                /// Deletes the structure and its contents from the cluster. Using it again creates
                /// it anew.
                pub fn destroy(&self) -> Call<()> {
                    self.object.destroy()
                }

                fn object(&self) -> &Object {
                    &self.object
                }
            }

            impl $(<$($parameter),+>)? Clone for $name $(<$($parameter),+>)? {
                fn clone(&self) -> Self {
                    let object = self.object.clone();
                    Self { object, $($field: self.$field.clone(),)* types: PhantomData }
                }
            }
        };
    };
}
pub(crate) use structure;

/// The methods of a service's `proxy:` blocks, which see the names of the calling module.
macro_rules! generated_methods {
    ($service:ident) => {
        generated_methods!($service as $service);
    };
    ($service:ident as $module:ident) => {
        #[allow(unused_imports)]
        mod $module {
            use super::*;

            include!(concat!(env!("OUT_DIR"), "/proxy/", stringify!($service), ".rs"));
        }
    };
}
pub(crate) use generated_methods;

/// The listener that the request `$add` puts on `$object`, and `$remove` takes back.
macro_rules! listener {
    ($object:ident, $out:ident, $service:ident::$add:ident { $($field:ident),* }, $remove:ident) => {{
        use $crate::protocol::codec::$service::{$add, $remove};
        use $crate::protocol::{Request, Response};

        let name = $object.name.clone();
        $out.listener(
            |local_only| $add { name: &$object.name, $($field,)* local_only }.encode(),
            |reply| Ok(<$add<'_> as Request>::Response::decode(reply)?.response),
            move |cluster, registration_id| cluster.send(&$remove { name: &name, registration_id }),
        )
        .map(|listener| listener.of($object.id()))
    }};
}
pub(crate) use listener;
