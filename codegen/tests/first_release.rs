//! The definitions of release 0.1 still load, and their blocks give the methods that today's give.
//!
//! fixtures/release-0.1 holds unchanged copies of all its files that have `proxy:` blocks.

use std::collections::BTreeMap;
use std::fs;

use hazelcast_codegen::{Generator, Protocol};
use quote::{ToTokens, quote};
use serde_yaml::Value;
use syn::{ImplItem, Item};
use tempfile::TempDir;

use crate::{DEFINITIONS, TEMPLATES, copy_files, copy_of_definitions};

const RELEASED: &str = "tests/fixtures/release-0.1";

/// The release had 187 blocks, and `also` gave 44 methods to further handles.
const RELEASED_METHODS: usize = 187 + 44;

/// The code of each method without its docs, by handle and name.
fn methods(definitions: impl AsRef<std::path::Path>) -> BTreeMap<String, String> {
    let protocol = Protocol::load(definitions).unwrap();
    let with_blocks = protocol.services.iter().filter(|service| service.proxy.is_some());
    let names: Vec<_> = with_blocks.map(|service| service.name.clone()).collect();
    let files = Generator::new(TEMPLATES).unwrap().generate(&protocol.select(&names).unwrap());
    let mut methods = BTreeMap::new();
    for file in files.unwrap().iter().filter(|file| file.path.starts_with("proxy")) {
        for item in syn::parse_file(&file.text).unwrap().items {
            let Item::Impl(block) = item else { continue };
            for item in block.items {
                let ImplItem::Fn(syn::ImplItemFn { sig, block: body, .. }) = item else { continue };
                let name = format!("{}::{}", block.self_ty.to_token_stream(), sig.ident);
                methods.insert(name, quote!(#sig #body).to_string());
            }
        }
    }
    methods
}

/// A folder with the released files, and the custom types that they use.
fn released() -> TempDir {
    let folder = TempDir::new().unwrap();
    copy_files(RELEASED, &folder);
    fs::copy(format!("{DEFINITIONS}/types.yaml"), folder.path().join("types.yaml")).unwrap();
    folder
}

#[time_limit::test]
fn its_definitions_give_the_same_methods() {
    let (old, new) = (methods(released()), methods(DEFINITIONS));
    assert_eq!(old.len(), RELEASED_METHODS);
    for (name, code) in &old {
        assert_eq!(Some(code), new.get(name), "{name}");
    }
}

/// This is what the client needs to be built from them, as it no longer declares its handles.
#[time_limit::test]
fn its_definitions_can_declare_their_handles() {
    let upgraded = copy_of_definitions();
    for entry in fs::read_dir(RELEASED).unwrap().map(Result::unwrap) {
        let target = upgraded.path().join(entry.file_name());
        let [mut old, new] = [&entry.path(), &target]
            .map(|path| serde_yaml::from_slice::<Value>(&fs::read(path).unwrap()).unwrap());
        let handles = old["proxy"]["handles"].as_sequence_mut().unwrap();
        for (index, handle) in handles.iter_mut().enumerate() {
            for key in ["structure", "keyGuard"] {
                handle[key] = new["proxy"]["handles"][index][key].clone();
            }
        }
        fs::write(target, serde_yaml::to_string(&old).unwrap()).unwrap();
    }
    let (old, new) = (methods(upgraded), methods(DEFINITIONS));
    assert!(old.len() > RELEASED_METHODS && old.contains_key("Map < K , V >::lock"));
    for (name, code) in &old {
        assert_eq!(Some(code), new.get(name), "{name}");
    }
}
