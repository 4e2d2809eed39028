(* The labelled modules under the plain ones' names. *)

module Array = ArrayLabels
module List = ListLabels
module String = StringLabels
