//! The derive macros of the `hazelcast` crate, which exports them.

mod blocking_api;
mod case;
mod compact;
mod compact_enum;
mod guide;
mod identified;
mod model;
mod options;
mod portable;
mod row;
mod transparent;

use proc_macro::TokenStream;
use syn::DeriveInput;

/// Derives `Compact`, `ToData` and `FromData` for a struct with named fields, or for an enum.
///
/// An enum of unit variants is stored as Java stores one in a field: as a string, the name of the
/// variant. Any other enum is an object, with that name in the field `variant` beside the fields of
/// all its variants. The field of a tuple variant is named after the variant.
///
/// | `#[compact(..)]` | On | Meaning |
/// | --- | --- | --- |
/// | `type_name = "employee"` | struct, enum with data | The name that every language uses. By default the type's |
/// | `rename_all = "camelCase"` | struct, enum, variant | Also `PascalCase`, `snake_case`, `SCREAMING_SNAKE_CASE`, `kebab-case`, `lowercase`, `UPPERCASE` |
/// | `rename = "deskId"` | field, variant | Its name on the wire |
/// | `default`, `default = "path"` | field | Its value when the writer lacked it: `Default::default()`, or `path()` |
/// | `skip` | field | Not written, and read as its default |
/// | `partition_key` | field | As a key, the object goes to this field's partition |
/// | `with = "module"` | field | Stored as what `module::to_stored(&T)` gives, and read by `module::from_stored`. Both return a `Result` whose error is `Display` |
/// | `json` | field | Stored as JSON text, through serde |
/// | `transparent` | newtype | It is its inner type: as a field, a key, a value, an operand and in SQL |
/// | `sql_layout` | struct | The bytes that SQL writes, which a key needs: fields sorted by name, nullable kinds |
/// | `tag = "kind"` | enum | The field for the variant's name. It makes an object of unit variants too |
/// | `fallback` | variant | What an unknown variant reads as. It holds nothing, or a `String` for the name |
/// | `field_only` | enum of unit variants | Leaves `ToData`, `FromData` and the conversion to an operand for you to write |
#[proc_macro_derive(Compact, attributes(compact))]
pub fn compact(input: TokenStream) -> TokenStream {
    expand(input, compact::derive)
}

/// Derives `Portable`, `ToData` and `FromData` for a struct with named fields, which must be in
/// the order of Java's class definition.
///
/// | `#[portable(..)]` | On | Meaning |
/// | --- | --- | --- |
/// | `factory_id = 1, class_id = 2` | struct | Required; any constant expressions |
/// | `version = 3` | struct | The class's version. By default the client's Portable version |
/// | `rename_all` | struct | As for `Compact` |
/// | `rename`, `default`, `skip`, `partition_key` | field | As for `Compact` |
#[proc_macro_derive(Portable, attributes(portable))]
pub fn portable(input: TokenStream) -> TokenStream {
    expand(input, portable::derive)
}

/// Derives `Identified`, `ToData` and `FromData` for a struct, whose fields must be in the order
/// of Java's `writeData`.
///
/// | `#[identified(..)]` | On | Meaning |
/// | --- | --- | --- |
/// | `factory_id = 1, class_id = 2` | struct | Required; any constant expressions |
/// | `object` | field | Written with `writeObject`, as all but primitives, strings and arrays must be |
/// | `skip`, `partition_key` | field | As for `Compact`; `default = "path"` goes with `skip` |
#[proc_macro_derive(Identified, attributes(identified))]
pub fn identified(input: TokenStream) -> TokenStream {
    expand(input, identified::derive)
}

/// Derives `FromRow` for a struct with named fields, each read from the column of its name.
///
/// | `#[row(..)]` | On | Meaning |
/// | --- | --- | --- |
/// | `rename_all` | struct | As for `Compact` |
/// | `rename`, `skip` | field | As for `Compact` |
#[proc_macro_derive(FromRow, attributes(row))]
pub fn from_row(input: TokenStream) -> TokenStream {
    expand(input, row::derive)
}

/// Gives each `pub fn` of an `impl` block a blocking form, on the type of the same name in
/// `hazelcast::blocking`. Only for the `hazelcast` crate itself.
///
/// A method that returns `Call<T>`, or another `..Call<T>`, becomes one that returns `Result<T>`;
/// the other kinds also get a `_with` form that sets the call's options. `Self`, numbers, `bool`,
/// strings, `Duration` and `Uuid` need no option, nor do references, slices, tuples, `Option`s,
/// `Result`s and `Vec`s of them. Any other return type is a compile error without `wrap` or `plain`.
///
/// It also gives each call that such a method returns its span and its metrics, even with `skip`.
///
/// | `#[blocking_api(..)]` on a method | Meaning |
/// | --- | --- |
/// | `wrap` | The result, maybe in an `Option` or a `Result`, has a blocking form too |
/// | `plain` | The result is plain data, the same in both APIs |
/// | `waits` | A `Call` that may wait without a limit gets a `_with` form too |
/// | `output = T` | The call's result, if that is not its one type argument |
/// | `skip` | No blocking form |
#[doc(hidden)]
#[proc_macro_attribute]
pub fn blocking_api(_: TokenStream, block: TokenStream) -> TokenStream {
    syn::parse(block)
        .and_then(blocking_api::expand)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// The text of a page in docs/, with links that work in rustdoc. Only for the `hazelcast` crate.
#[doc(hidden)]
#[proc_macro]
pub fn guide_page(name: TokenStream) -> TokenStream {
    syn::parse(name).and_then(guide::expand).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn expand(
    input: TokenStream,
    derive: fn(&DeriveInput) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    syn::parse(input)
        .and_then(|input| derive(&input))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
