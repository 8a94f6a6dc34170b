//! Usage: bindgen MODULE FOLDER. Writes core_bg.wasm there, with core.js to call it.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let [module, folder] = [1, 2].map(|place| std::env::args_os().nth(place).ok_or("usage: bindgen MODULE FOLDER"));
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module?).out_name("core").web(true)?.typescript(true).omit_default_module_path(true);
    Ok(bindgen.remove_name_section(true).remove_producers_section(true).generate(folder?)?)
}
