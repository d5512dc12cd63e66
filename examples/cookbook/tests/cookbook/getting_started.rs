//! The service of docs/getting-started.md, with the test that the page gives it.
#![expect(dead_code, reason = "the page's programs are compiled, and only its test is run")]

include!(concat!(env!("OUT_DIR"), "/Write the service.rs"));
include!(concat!(env!("OUT_DIR"), "/Test it.rs"));

mod member {
    include!(concat!(env!("OUT_DIR"), "/Run it.rs"));
}
