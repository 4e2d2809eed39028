(* Gravity between a few bodies: immutable vectors in records with mutable fields. *)
type vector = { x : float; y : float; z : float }
type body = { mass : float; mutable position : vector; mutable velocity : vector }

let add a b = { x = a.x +. b.x; y = a.y +. b.y; z = a.z +. b.z }
let sub a b = { x = a.x -. b.x; y = a.y -. b.y; z = a.z -. b.z }
let scale k a = { x = k *. a.x; y = k *. a.y; z = k *. a.z }
let dot a b = (a.x *. b.x) +. (a.y *. b.y) +. (a.z *. b.z)

let each_pair f bodies =
  for i = 0 to Array.length bodies - 1 do
    for j = i + 1 to Array.length bodies - 1 do
      f bodies.(i) bodies.(j)
    done
  done

let advance dt bodies =
  each_pair
    (fun a b ->
      let apart = sub a.position b.position in
      let squared = dot apart apart in
      let pull = dt /. (squared *. sqrt squared) in
      a.velocity <- sub a.velocity (scale (b.mass *. pull) apart);
      b.velocity <- add b.velocity (scale (a.mass *. pull) apart))
    bodies;
  Array.iter (fun b -> b.position <- add b.position (scale dt b.velocity)) bodies

let energy bodies =
  let total = ref (Array.fold_left (fun sum b -> sum +. (0.5 *. b.mass *. dot b.velocity b.velocity)) 0.0 bodies) in
  each_pair
    (fun a b ->
      let apart = sub a.position b.position in
      total := !total -. (a.mass *. b.mass /. sqrt (dot apart apart)))
    bodies;
  !total

let planet rank =
  let radius = float_of_int (rank * rank) in
  { mass = 0.001 /. float_of_int rank;
    position = { x = radius; y = 0.0; z = 0.05 *. radius };
    velocity = { x = 0.0; y = sqrt (1.0 /. radius); z = 0.0 } }

let () =
  let rest = { x = 0.0; y = 0.0; z = 0.0 } in
  let bodies = Array.init 6 (fun i -> if i = 0 then { mass = 1.0; position = rest; velocity = rest } else planet i) in
  Printf.printf "%.9f\n" (energy bodies);
  for _ = 1 to 100_000 do advance 0.01 bodies done;
  Printf.printf "%.9f\n" (energy bodies)
