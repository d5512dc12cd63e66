//! [`CountDownLatch`].

use std::time::Duration;

use hazelcast_derive::blocking_api;
use uuid::Uuid;

use super::Cp;
use super::caller::back_off;
use super::object::{CpObject, cp_handle, in_range};
use crate::cluster::{Call, deadline};
use crate::error::ErrorKind;
use crate::protocol::codec::count_down_latch::{CountDown, GetRound, TrySetCount};
use crate::proxy::calls::limited;

#[allow(unused_imports)]
mod generated {
    use super::{CountDownLatch, Uuid};

    include!(concat!(env!("OUT_DIR"), "/proxy/count_down_latch.rs"));
}

/// A count that clients lower, and can wait to reach zero. Cheap to clone.
///
/// Once it is at zero it can be set again, which starts a new round.
#[derive(Clone)]
pub struct CountDownLatch {
    cp: CpObject,
}

cp_handle!(CountDownLatch);

#[blocking_api]
impl Cp {
    /// The latch called `name`. Its count starts at zero.
    #[blocking_api(wrap)]
    pub fn count_down_latch(&self, name: &str) -> Call<CountDownLatch> {
        CpObject::open(self, "hz:raft:countDownLatchService", name)
            .and_then(|cp| Ok(CountDownLatch { cp }))
    }
}

#[blocking_api]
impl CountDownLatch {
    /// Starts a round from `count`, which must be above zero, unless one is under way. Tells
    /// whether it did; after a lost reply, the round under way may be this call's own.
    pub fn try_set_count(&self, count: usize) -> Call<bool> {
        let CpObject { object, site } = &self.cp;
        Call::unless_failed(|| {
            let count = in_range("a latch's count", count, 1)?;
            let request = TrySetCount { group_id: &site.group, name: &site.name, count };
            Ok(object.cluster.invoke(&request).and_then(|set| Ok(set.response)))
        })
    }

    /// Lowers the count by one, unless it is zero.
    ///
    /// However often the request has to be repeated, it counts once, and never in a later round.
    pub fn count_down(&self) -> Call<()> {
        let CpObject { object, site } = self.cp.clone();
        limited(&self.cp.object.cluster, Duration::ZERO, async move {
            let (group_id, name) = (&site.group, &*site.name);
            let round = object.cluster.invoke(&GetRound { group_id, name });
            let (expected_round, invocation_uid) = (round.await?.response, Uuid::new_v4());
            // Members know a repeat of this request, but not a second call of the user's.
            deadline::note_write();
            let mut failures = 0;
            loop {
                let request = CountDown { group_id, name, invocation_uid, expected_round };
                match object.cluster.send(&request).await {
                    Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                        back_off(&mut failures).await
                    }
                    Err(error)
                        if matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Connection) =>
                    {
                        return Err(error.with_kind(ErrorKind::OutcomeUnknown));
                    }
                    result => return result,
                }
            }
        })
    }
}
