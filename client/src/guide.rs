//! The manual. Start with [`getting_started`], and read [`concepts`] if Hazelcast is new to you.

macro_rules! pages {
    ($($name:ident)*) => {$(
        #[doc = hazelcast_derive::guide_page!($name)]
        pub mod $name {}
    )*};
}

pages! {
    batches blocking cluster_config collections compact concepts configuration cp discovery
    events executors failures iteration java_values jcache jet leader_election locks map
    messaging names near_cache partitions performance queries query_cache security serialization
    sharing sql structures support transactions troubleshooting updates
}

// Their code needs other crates, which test it.
#[cfg(not(doctest))]
pages! { bpf cookbook deploying getting_started observability testing web_sessions }

#[cfg(doctest)]
pages! { proxy_blocks }

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
mod readme {}
