//! Finding the members through a service, in place of a list of addresses.
//!
//! Give [`ClientBuilder::discovery`](crate::ClientBuilder::discovery) one of these:
//!
//! | Type | Asks | Feature |
//! | --- | --- | --- |
//! | `Kubernetes` | The Kubernetes API | `kubernetes` |
//! | `HazelcastCloud` | Hazelcast Cloud | `hazelcast-cloud` |
//! | Your own [`Discovery`] | Anything else | |

#[cfg(feature = "hazelcast-cloud")]
mod cloud;
#[cfg(feature = "kubernetes")]
mod kubernetes;
#[cfg(any(feature = "hazelcast-cloud", feature = "kubernetes"))]
mod token;

#[cfg(feature = "hazelcast-cloud")]
pub use self::cloud::HazelcastCloud;
#[cfg(feature = "kubernetes")]
pub use self::kubernetes::Kubernetes;
pub use crate::cluster::{DiscoveredMember, Discovery};
