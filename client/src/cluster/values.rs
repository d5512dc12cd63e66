//! The one way in and the one way out for users' values, so that no path misses a Compact schema.

use std::cell::RefCell;

use uuid::Uuid;

use super::call::Decode;
use super::invocation::Invocation;
use super::listener::Listener;
use super::{Call, Cluster, SingleCall, deadline};
use crate::error::Result;
use crate::protocol::{Data, DataSource, Message, Request, RequestMessage, Response};
use crate::serialization::{FromData, Serializer, ToData, Unsent};

/// Serializes the values of a request, and notes the schemas that must go ahead of it.
pub(crate) struct Outgoing<'a> {
    cluster: &'a Cluster,
    unsent: RefCell<Vec<Unsent>>,
}

impl Outgoing<'_> {
    /// A value that serializes itself straight into the request.
    pub(crate) fn data<'v, T: ToData + ?Sized>(&'v self, value: &'v T) -> Unwritten<'v, T> {
        Unwritten { outgoing: self, value }
    }

    /// Serializes each of `values`, for a list field.
    pub(crate) fn list<'v, T: ToData + ?Sized + 'v>(
        &self,
        values: impl IntoIterator<Item = &'v T>,
    ) -> Result<Vec<Data>> {
        values.into_iter().map(|value| self.to_data(value)).collect()
    }

    pub(crate) fn to_data<T: ToData + ?Sized>(&self, value: &T) -> Result<Data> {
        let mut bytes = Vec::with_capacity(32);
        self.data(value).write_to(&mut bytes)?;
        Data::from_bytes(bytes)
    }

    /// Puts a value that was serialized earlier into this request.
    pub(crate) fn reuse<'v>(&self, value: &'v Serialized) -> &'v Data {
        self.unsent.borrow_mut().extend(value.unsent.iter().cloned());
        &value.data
    }

    /// A call whose result `decode` reads from the reply. It goes to the owner of its key, if any.
    pub(crate) fn call<T>(&self, request: &impl Request, decode: Decode<T>) -> SingleCall<T> {
        match request.encode() {
            Ok(request) => SingleCall::new(
                Invocation::new(self.cluster.clone_for_thread(), request, self.unsent.take()),
                decode,
            ),
            Err(error) => SingleCall::failed(error),
        }
    }

    /// The requests of a listener. `add` encodes one for the given `localOnly`, and `remove` makes
    /// the call that takes a registration back.
    pub(crate) fn listener(
        &self,
        add: impl Fn(bool) -> Result<RequestMessage>,
        registration_id: fn(&Message) -> Result<Uuid>,
        remove: impl Fn(&Cluster, Uuid) -> SingleCall<()> + Send + Sync + 'static,
    ) -> Result<Listener> {
        let (local, cluster_wide) = (add(true)?, add(false)?);
        Ok(Listener {
            local,
            cluster_wide,
            registration_id,
            remove: Box::new(remove),
            schemas: self.unsent.take(),
            object: None,
        })
    }

    /// Sends the schemas of the values so far, for when those go into several requests.
    pub(crate) fn send_schemas(self) -> impl Future<Output = Result<()>> + use<> {
        let (cluster, unsent) = (self.cluster.clone(), self.unsent.take());
        async move {
            let timeout = deadline::enclosing().unwrap_or(cluster.options().call_timeout);
            let sent = tokio::time::timeout(timeout, cluster.send_schemas(unsent)).await;
            sent.map_err(|_| deadline::timed_out("sending Compact schemas", timeout, false))?
        }
    }

    /// A call that gives the response as it is.
    pub(crate) fn invoke<R: Request>(&self, request: &R) -> SingleCall<R::Response> {
        self.call(request, |reply, _| R::Response::decode(reply))
    }
}

/// A value that is serialized once, and goes into requests later by [`Outgoing::reuse`].
#[derive(Clone)]
pub(crate) struct Serialized {
    data: Data,
    unsent: Vec<Unsent>,
}

impl Serialized {
    /// A value that came from the cluster that it goes back to, which so has its schemas.
    pub(crate) fn returning(data: Data) -> Self {
        Self { data, unsent: Vec::new() }
    }

    /// The bytes, which any client of this process can read even if no cluster has their schemas.
    pub(crate) fn share(self) -> Data {
        for unsent in self.unsent {
            if let Unsent::Schema(schema) = unsent {
                schema.publish();
            }
        }
        self.data
    }

    /// For requests after one that took it by [`Outgoing::reuse`] has been answered.
    pub(crate) fn data(&self) -> &Data {
        &self.data
    }
}

pub(crate) struct Unwritten<'a, T: ?Sized> {
    outgoing: &'a Outgoing<'a>,
    value: &'a T,
}

impl<T: ToData + ?Sized> DataSource for Unwritten<'_, T> {
    fn write_to(&self, out: &mut Vec<u8>) -> Result<()> {
        let Outgoing { cluster, unsent } = self.outgoing;
        cluster.shared().serializer.write(&self.value, out, &mut unsent.borrow_mut())
    }
}

/// Deserializes the values of a reply or an event. Only [`Cluster::read`] and its like hand one
/// out, and they read again after fetching a schema that was missing.
#[derive(Clone, Copy)]
pub(crate) struct Incoming<'a>(&'a Serializer);

impl Incoming<'_> {
    pub(crate) fn value<T: FromData>(self, data: &Data) -> Result<T> {
        self.0.read(data)
    }

    pub(crate) fn optional<T: FromData>(self, data: Option<&Data>) -> Result<Option<T>> {
        data.map(|data| self.value(data)).transpose()
    }

    pub(crate) fn list<T: FromData>(self, list: &[Data]) -> Result<Vec<T>> {
        list.iter().map(|data| self.value(data)).collect()
    }

    pub(crate) fn entries<K: FromData, V: FromData>(
        self,
        entries: &[(Data, Data)],
    ) -> Result<Vec<(K, V)>> {
        entries.iter().map(|(key, value)| Ok((self.value(key)?, self.value(value)?))).collect()
    }
}

impl Cluster {
    #[inline]
    pub(crate) fn outgoing(&self) -> Outgoing<'_> {
        Outgoing { cluster: self, unsent: RefCell::default() }
    }

    /// A call that carries no value of a user's.
    pub(crate) fn invoke<R: Request>(&self, request: &R) -> SingleCall<R::Response> {
        self.outgoing().invoke(request)
    }

    /// As [`Self::invoke`], when the response does not matter.
    pub(crate) fn send(&self, request: &impl Request) -> SingleCall<()> {
        self.outgoing().call(request, |_, _| Ok(()))
    }

    pub(crate) fn serialize<T: ToData + ?Sized>(&self, value: &T) -> Result<Serialized> {
        let out = self.outgoing();
        Ok(Serialized { data: out.to_data(value)?, unsent: out.unsent.take() })
    }

    /// Reads one value, as [`Self::read`] does.
    pub(crate) fn deserialize<T: FromData + Send + 'static>(&self, data: &Data) -> Call<T> {
        let (cluster, data) = (self.clone(), data.clone());
        Call::composite(async move { cluster.read(|values| values.value(&data)).await })
    }

    /// Runs `read` until it has every schema that it needs.
    pub(crate) async fn read<T>(
        &self,
        mut read: impl FnMut(Incoming<'_>) -> Result<T>,
    ) -> Result<T> {
        loop {
            let error = match read(self.incoming()) {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            self.fetch_schema(error.missing_schema().ok_or(error)?).await?;
        }
    }

    /// As [`Self::read`], but gives `None` if a schema is missing.
    pub(crate) fn read_now<T>(
        &self,
        read: impl FnOnce(Incoming<'_>) -> Result<T>,
    ) -> Option<Result<T>> {
        match read(self.incoming()) {
            Err(error) if error.missing_schema().is_some() => None,
            result => Some(result),
        }
    }

    /// For values whose schemas [`Self::read`] has fetched.
    pub(crate) fn incoming(&self) -> Incoming<'_> {
        Incoming(&self.shared().serializer)
    }
}
