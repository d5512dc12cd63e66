//! [`CountDownLatch`].

use std::time::Duration;

use hazelcast_derive::blocking_api;
use uuid::Uuid;

use super::CountDownLatch;
use super::caller::back_off;
use super::object::CpObject;
use crate::cluster::{Call, deadline};
use crate::error::ErrorKind;
use crate::protocol::codec::count_down_latch::{CountDown, GetRound};
use crate::proxy::calls::with_call_timeout;

#[blocking_api]
impl CountDownLatch {
    /// Lowers the count by one, unless it is zero.
    ///
    /// However often the request has to be repeated, it counts once, and never in a later round.
    pub fn count_down(&self) -> Call<()> {
        let CpObject { object, object_id } = self.cp.clone();
        with_call_timeout(&self.cp.object.cluster, Duration::ZERO, async move {
            let (group_id, name) = (&object_id.group, &*object_id.name);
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
