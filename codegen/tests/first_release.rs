//! The definitions of release 0.1 still load, and give the methods that today's give.
//!
//! fixtures/release-0.1 holds unchanged copies of the files that have options or a Near Cache.

use std::collections::BTreeMap;

use hazelcast_codegen::Protocol;
use quote::{ToTokens, quote};
use syn::{ImplItem, Item};

use crate::{DEFINITIONS, copy_files, copy_of_definitions, generate};

/// The code of each method without its docs, by handle and name.
fn methods(protocol: &Protocol, module: &str) -> BTreeMap<String, String> {
    let mut methods = BTreeMap::new();
    for item in syn::parse_file(&generate(protocol, module)).unwrap().items {
        let Item::Impl(block) = item else { continue };
        for item in block.items {
            let ImplItem::Fn(syn::ImplItemFn { sig, block: body, .. }) = item else { continue };
            let name = format!("{}::{}", block.self_ty.to_token_stream(), sig.ident);
            methods.insert(name, quote!(#sig #body).to_string());
        }
    }
    methods
}

#[time_limit::test]
fn its_definitions_give_the_same_methods() {
    let released = copy_of_definitions();
    copy_files("tests/fixtures/release-0.1", &released);
    for (service, module, count) in [
        ("Map", "proxy/map", 76),
        ("ReplicatedMap", "proxy/replicated_map", 11),
        ("TransactionalMap", "proxy/transactional_map", 17),
    ] {
        let [old, new] = [released.path(), DEFINITIONS.as_ref()].map(|folder| {
            methods(&Protocol::load(folder).unwrap().select(&[service]).unwrap(), module)
        });
        assert_eq!(old.len(), count, "{service}");
        for (name, code) in &old {
            assert_eq!(Some(code), new.get(name), "{name}");
        }
    }
}
