//! `#[derive(Identified)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Error, Result};

use crate::model::{Field, Format, Struct, hygienic_ident};

const FORMAT: Format = Format {
    name: "Identified",
    attribute: "identified",
    struct_options: &["factory_id", "class_id"],
    field_options: &["object", "skip", "default", "partition_key"],
    has_field_names: false,
};

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let model = Struct::parse(input, &FORMAT)?;
    let ids = model.id_constants()?;
    if let Some(field) = model.written_fields().find(|field| field.options.default.is_some()) {
        let message = "`default` needs `skip`: nothing on the wire tells that a field is missing";
        return Err(Error::new_spanned(field.ty, message));
    }
    let struct_name = input.ident.to_string();
    let module = quote!(::hazelcast::serialization);
    let [out, source] = ["out", "input"].map(hygienic_ident);
    let with_field_context = |Field { name, .. }: &Field<'_>, call| quote!(#module::__private::in_identified_field(#call, #name, #struct_name));

    let write = model.write_body(&out, |field| {
        let method = if field.options.object { quote!(write_object) } else { quote!(write) };
        let (ty, value) = (field.ty, field.value());
        with_field_context(field, quote!(#out.#method::<#ty>(#value)))
    });
    let read = model.read_body(|_, field @ Field { ty, options, .. }| {
        let method = if options.object { quote!(read_object) } else { quote!(read) };
        with_field_context(field, quote!(#source.#method::<#ty>()))
    });
    let items = quote! {
        #ids

        fn write_data(&self, #out: &mut #module::ObjectDataOutput<'_>) -> ::hazelcast::Result<()> {
            #write
        }

        fn read_data(#source: &mut #module::ObjectDataInput<'_>) -> ::hazelcast::Result<Self> {
            #read
        }
    };
    Ok(model.implement(&items, |field| match field.options.object {
        true => quote!(::hazelcast::ToData + ::hazelcast::FromData),
        false => quote!(#module::Writable + #module::Readable),
    }))
}
