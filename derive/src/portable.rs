//! `#[derive(Portable)]`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Error, Expr, ExprLit, Lit, Result};

use crate::model::{Field, Format, NAMED_FIELD_OPTIONS, Struct, hygienic_ident};

const FORMAT: Format = Format {
    name: "Portable",
    attribute: "portable",
    struct_options: &["factory_id", "class_id", "version", "rename_all"],
    field_options: NAMED_FIELD_OPTIONS,
    has_field_names: true,
};

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let model = Struct::parse(input, &FORMAT)?;
    let ids = model.id_constants()?;
    // Other expressions are checked when a value is written.
    if let Some(Expr::Lit(ExprLit { lit: Lit::Int(id), .. })) = &model.options.class_id
        && id.base10_digits() == "0"
    {
        return Err(Error::new_spanned(id, "a Portable's class_id must not be 0"));
    }
    let version = model.options.version.iter();
    let module = quote!(::hazelcast::serialization);
    let [writer, reader] = ["writer", "reader"].map(hygienic_ident);

    let fields = model
        .written_fields()
        .map(|Field { ty, name, .. }| quote!(#module::ClassField::of::<#ty>(#name)));
    let write = model.write_body(&writer, |field| {
        let (Field { ty, name, .. }, value) = (field, field.value());
        quote!(#writer.write::<#ty>(#name, #value))
    });
    let read = model.read_body(|_, field @ Field { ty, name, options, .. }| {
        let default = field.default();
        match options.default {
            Some(_) => quote_spanned!(ty.span()=> #reader.read_or_else::<#ty>(#name, #default)),
            None => quote!(#reader.read::<#ty>(#name)),
        }
    });
    let items = quote! {
        #ids
        #(const VERSION: ::core::option::Option<i32> = ::core::option::Option::Some(#version);)*
        const FIELDS: &'static [#module::ClassField] = &[#(#fields),*];

        fn write_portable(&self, #writer: &mut #module::PortableWriter<'_>) -> ::hazelcast::Result<()> {
            #write
        }

        fn read_portable(#reader: &#module::PortableReader<'_>) -> ::hazelcast::Result<Self> {
            #read
        }
    };
    Ok(model.implement(&items, |_| quote!(#module::PortableField)))
}
