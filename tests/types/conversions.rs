//! The ways to make any type a field: `transparent`, `with`, `json` and `StoredAs`.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::marker::PhantomData;
use std::path::PathBuf;

use hazelcast::serialization::{StoredAs, serialize_as};
use hazelcast::{Compact, Error, Json, Result, Value};

use crate::{Holder, as_field, assert_field, assert_refused, convert, schema, serialize};

#[derive(Compact, Clone, Debug, PartialEq)]
#[compact(transparent)]
pub(crate) struct Newtype<T>(pub(crate) T);

/// Its letter case is not stored.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Email(pub(crate) String);

impl StoredAs for Email {
    type Stored = String;

    fn to_stored(&self) -> Result<String> {
        Ok(self.0.to_lowercase())
    }

    fn from_stored(text: String) -> Result<Self> {
        if text.contains('@') { Ok(Self(text)) } else { Err(Error::serialization("it has no @")) }
    }
}

serialize_as!(Email: StoredAs);

#[time_limit::test]
fn a_transparent_newtype_has_the_bytes_of_its_inner_type() {
    macro_rules! assert_same_field {
        ($($inner:expr),*) => {$(
            let wrapped = Holder { held: Newtype($inner) };
            assert_eq!(serialize(&wrapped), serialize(&Holder { held: $inner }));
            assert_eq!(as_field::<Newtype<_>>($inner).unwrap(), wrapped.held);
            let items = vec![Newtype($inner)];
            assert_eq!(as_field::<Vec<Newtype<_>>>(vec![$inner]).unwrap(), items);
            assert_eq!(serialize(&Holder { held: items }), serialize(&Holder { held: vec![$inner] }));
        )*};
    }
    assert_same_field!(true, 255_u8, 7_u64, None::<i32>, Some(1), vec![1_u8], Holder { held: 1 });
    assert_same_field!(BTreeMap::from([(1, 2)]));
    assert_eq!(serialize(&Newtype(7_u64)), serialize(&7_i64));
    assert_eq!(serialize(&Newtype(Holder { held: 1 })), serialize(&Holder { held: 1 }));
}

#[time_limit::test]
fn a_transparent_newtype_may_have_a_marker_or_be_only_a_field() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(transparent)]
    struct Id<T> {
        number: u32,
        #[compact(skip)]
        of: PhantomData<T>,
    }
    assert_field(Some(Id::<PathBuf> { number: 1, of: PhantomData }), "held NULLABLE_INT64");

    // Java has no array of these outside Compact.
    #[derive(Compact, Debug, PartialEq)]
    #[compact(transparent)]
    struct Emails(Vec<Email>);
    assert_field(Emails(vec![Email("a@b".into())]), "held ARRAY_OF_STRING");
}

#[time_limit::test]
fn a_type_with_the_trait_goes_in_any_collection() {
    let email = || Email("a@b".into());
    assert_field(Some(email()), "held STRING");
    assert_field(
        BTreeMap::from([(email(), [email()])]),
        "held!keys ARRAY_OF_STRING, held!values ARRAY_OF_COMPACT",
    );
    assert_refused(as_field::<Email>("tea".to_owned()), &["field `held`", "it has no @"]);
    let alike = Holder { held: BTreeSet::from([email(), Email("A@B".into())]) };
    assert_refused(Value::of(&alike), &["field `held`", "stored as the same"]);
}

mod path_as_text {
    use std::convert::Infallible;
    use std::path::{Path, PathBuf};

    pub(super) fn to_stored(path: &Path) -> Result<String, &'static str> {
        path.to_str().filter(|text| !text.is_empty()).map(Into::into).ok_or("the path is empty")
    }

    pub(super) fn from_stored(text: String) -> Result<PathBuf, Infallible> {
        Ok(text.into())
    }
}

mod percent {
    pub(super) fn to_stored(share: &u8) -> hazelcast::Result<i8> {
        i8::try_from(*share).map_err(hazelcast::Error::serialization)
    }

    pub(super) fn from_stored(stored: i8) -> Result<u8, String> {
        stored.try_into().map_err(|_| format!("{stored} is no percentage"))
    }
}

#[time_limit::test]
fn with_converts_a_field_and_its_errors_name_the_field() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "Holder")]
    struct Upload {
        #[compact(with = "path_as_text", default)]
        path: PathBuf,
        #[compact(with = "percent", rename = "held")]
        done: u8,
    }
    let upload = Upload { path: "a.txt".into(), done: 50 };
    assert_eq!(schema(&upload), "held INT8, path STRING");
    assert_eq!(convert::<Upload>(&upload).unwrap(), upload);
    let without_path: Upload = convert(&Holder { held: 1_i8 }).unwrap();
    assert_eq!(without_path, Upload { path: PathBuf::new(), done: 1 });
    assert_refused(Value::of(&without_path), &["field `path`", "the path is empty"]);
    assert_refused(
        convert::<Upload>(&Holder { held: -1_i8 }),
        &["field `held`", "-1 is no percentage"],
    );
}

#[time_limit::test]
fn json_is_sorted_text_and_its_null_is_a_null_field() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "Holder")]
    struct Text<T> {
        #[compact(json)]
        held: T,
    }
    let text =
        |value: &dyn hazelcast::ToData| convert::<Holder<Option<String>>>(&value).unwrap().held;
    let map = HashMap::from([("c", u64::MAX), ("b", 2), ("a", 1)]);
    let map =
        HashMap::<_, _>::from_iter(map.into_iter().map(|(key, value)| (key.to_owned(), value)));
    let sorted = r#"{"a":1,"b":2,"c":18446744073709551615}"#;
    assert_eq!(text(&Text { held: map.clone() }).unwrap(), sorted);
    assert_eq!(
        convert::<Text<HashMap<String, u64>>>(&Text { held: map.clone() }).unwrap().held,
        map
    );
    assert_eq!(text(&Text { held: None::<i32> }), None);
    assert_eq!(convert::<Text<Option<i32>>>(&Holder { held: None::<String> }).unwrap().held, None);
    assert_refused(convert::<Text<u8>>(&Text { held: 256 }), &["field `held`", "256"]);
    assert_field(vec![Json(map)], "held ARRAY_OF_STRING");
}
