//! The page of `landin trace`.

use crate::chromium::Page;
use serde_json::json;

const SHARING: &str = r"(\x. x + x) (2 * 3)";

fn stepper(flags: &str, program: &str) -> Page {
    let words = ["trace", "--format", "html", "-e", program].into_iter().chain(flags.split(' '));
    Page::printed_by(&words.collect::<Vec<_>>())
}

fn taken(page: &mut Page) -> serde_json::Value {
    page.eval("document.getElementById('slider').valueAsNumber")
}

#[test]
#[ignore = "needs Chromium"]
fn machines_stand_side_by_side_and_step_by_keyboard() {
    let mut page = stepper("-m kam,kam-lazy,secd", SHARING);
    assert_eq!([page.text(".kam .rule"), page.text(".kam mark")], ["Push", SHARING]);
    while page.eval("document.querySelector('.evaluated:not(span)') === null") == true {
        assert_ne!(page.text(".kam-lazy .progress"), "halted", "no thunk turned into a value");
        page.press("ArrowRight");
    }
    assert_eq!(page.text(".kam-lazy .evaluated"), "#1 = Const 6");
    page.assert_well_behaved("trace-three");
    let top = |machine| format!("document.querySelector('section.{machine}').offsetTop");
    assert_eq!(page.eval(&format!("{} == {}", top("kam"), top("secd"))), true);
    page.press("ArrowLeft");
    assert_eq!(page.text(".kam-lazy .rule"), "Update");
    assert_eq!(page.text(".kam-lazy [data-register=heap] .thunk"), "#1 = under evaluation");

    page.press("End");
    assert_eq!(
        [".kam", ".kam-lazy", ".secd"].map(|own| page.text(&format!("{own} .result"))),
        ["12"; 3]
    );
    page.screenshot("trace-three-end");
    page.press("Home");
    assert_eq!(taken(&mut page), 0);
    page.press(" ");
    page.wait_until("document.getElementById('slider').value > 0");
    page.press(" ");
    assert_eq!(page.text("#play"), "Play");
}

#[test]
#[ignore = "needs Chromium"]
fn a_long_trace_is_cut_and_says_so() {
    let mut page = stepper("-m bigstep --width 24", r"(fix f. \n. 1 + f (n + 1)) 0");
    assert!(page.text("#notice").contains("cut after step 100,000"));
    page.eval("const slider = document.getElementById('slider'); slider.value = 77777; slider.dispatchEvent(new Event('input'))");
    assert_eq!(page.text(".progress"), "step 77,778");
    page.press("PageDown");
    assert_eq!(taken(&mut page), 77877);
    assert_eq!(page.eval("document.querySelectorAll('*').length < 200"), true);
    page.assert_well_behaved("trace-long");
}

#[test]
#[ignore = "needs Chromium"]
fn a_programs_text_and_output_stay_text() {
    let markup =
        "</script><!--<script></pre><img src=x onerror='document.title=1'><b id=injected>é{name}";
    let source = format!("(* é😀 *) print_string \"{markup}\"; print_int (6 * 7)");
    let mut page = stepper("--lang ml -m cls,msecd", &source);
    while page.text(".msecd mark").trim_matches(['(', ')']) != "6 * 7" {
        assert_ne!(page.text(".msecd .progress"), "halted", "the product was never lit");
        page.press("ArrowRight");
    }
    page.assert_well_behaved("trace-markup");
    page.press("End");
    assert_eq!(page.eval("document.querySelectorAll('img, #injected').length"), 0);
    assert_eq!(page.text(".source"), source);
    assert_eq!(
        page.eval("document.querySelector('.output').textContent"),
        json!(format!("{markup}42"))
    );
}
