(* Requests to the collector, which landin takes as hints and leaves to its own schedule. *)

type control = {
  mutable minor_heap_size : int;
  mutable major_heap_increment : int;
  mutable space_overhead : int;
  mutable verbose : int;
  mutable max_overhead : int;
  mutable stack_limit : int;
  mutable allocation_policy : int;
  window_size : int;
  custom_major_ratio : int;
  custom_minor_ratio : int;
  custom_minor_max_size : int;
}

let%strict _control =
  ref
    { minor_heap_size = 262144; major_heap_increment = 15; space_overhead = 120; verbose = 0; max_overhead = 500;
      stack_limit = 1048576; allocation_policy = 2; window_size = 1; custom_major_ratio = 44;
      custom_minor_ratio = 100; custom_minor_max_size = 8192 }

let _copy control = let%strict control = control in { control with verbose = control.verbose }
let get () = _copy !_control
let set control = _control := _copy control
let minor () = ()
let major_slice (_ : int) = 0
let major () = ()
let full_major () = ()
let compact () = ()
