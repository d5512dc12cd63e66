//! Map, on real members.

mod entries;
