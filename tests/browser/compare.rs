//! The page of `landin compare`.

use crate::chromium::Page;
use serde_json::json;

fn shown(page: &mut Page, selector: &str) -> serde_json::Value {
    let all = format!("[...document.querySelectorAll('{selector}')]");
    page.eval(&format!("{all}.filter(element => element.checkVisibility()).length"))
}

#[test]
#[ignore = "needs Chromium"]
fn a_sweep_has_its_charts_and_works_by_keyboard() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/compare/doubling.pcf");
    let mut page = Page::printed_by(&["compare", file, "--sweep", "1..12", "--format", "html"]);
    page.assert_well_behaved("compare-sweep");
    assert_eq!(page.text("#costs h2"), "Costs at 12");
    assert_eq!(page.text("td.result"), "4096");
    assert_eq!(shown(&mut page, "tbody tr"), 7);
    assert_eq!(shown(&mut page, "#memory .curve"), 14);
    // By name against by need: the one bar dwarfs the other.
    let width = |machine| format!("document.querySelector('.bar.{machine}').offsetWidth");
    assert_eq!(page.eval(&format!("{} > 20 * {}", width("kam"), width("kam-lazy"))), true);

    assert_eq!(
        [shown(&mut page, "#growth svg.logarithmic"), shown(&mut page, "#growth svg.linear")],
        [4, 0]
    );
    let mut presses = 0;
    while page.eval("document.activeElement.id") != "logarithmic" {
        page.press("Tab");
        presses += 1;
        assert!(presses < 10, "the scale cannot be reached by keyboard");
    }
    page.press(" ");
    assert_eq!(
        [shown(&mut page, "#growth svg.logarithmic"), shown(&mut page, "#growth svg.linear")],
        [0, 4]
    );
    assert_eq!(shown(&mut page, "#growth figure .linear .curve.kam"), 4);
    page.press("Tab");
    page.press(" ");
    assert_eq!(shown(&mut page, "#growth figure .linear .kam"), 0);
    page.screenshot("compare-sweep-linear");
}

#[test]
#[ignore = "needs Chromium"]
fn a_machine_that_diverges_is_explained() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/compare/unused.pcf");
    let mut page = Page::printed_by(&["compare", file, "--fuel", "100k", "--format", "html"]);
    page.assert_well_behaved("compare-diverging");
    assert_eq!(shown(&mut page, "tr.unfinished"), 4);
    assert!(page.text("#remarks").contains("ran out of fuel: --fuel is 100,000 steps"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_programs_text_and_output_stay_text() {
    let markup = "</pre></td><img src=x onerror='document.title=1'><b id=injected>&amp;";
    let source = format!("print_string \"{markup}\"");
    let mut page =
        Page::printed_by(&["compare", "--lang", "ml", "-e", &source, "--format", "html"]);
    page.assert_well_behaved("compare-markup");
    assert_eq!(page.eval("document.querySelectorAll('img, script, #injected').length"), 0);
    assert_eq!(page.text("#source pre"), source);
    assert_eq!(page.eval("document.querySelector('#outputs pre').textContent"), json!(markup));
}
