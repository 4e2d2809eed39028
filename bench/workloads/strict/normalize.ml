(* Normalization by evaluation of Church arithmetic, and a check that two normal forms are equal. *)
type term = Var of int | Lam of term | App of term * term
type value = Fun of (value -> value) | Neutral of neutral
and neutral = Level of int | Apply of neutral * value

let apply f v = match f with Fun f -> f v | Neutral n -> Neutral (Apply (n, v))

let rec eval env = function
  | Var index -> List.nth env index
  | Lam body -> Fun (fun v -> eval (v :: env) body)
  | App (f, a) -> apply (eval env f) (eval env a)

let rec quote depth = function
  | Fun f -> Lam (quote (depth + 1) (f (Neutral (Level depth))))
  | Neutral n -> quote_neutral depth n

and quote_neutral depth = function
  | Level level -> Var (depth - level - 1)
  | Apply (n, v) -> App (quote_neutral depth n, quote depth v)

let normalize term = quote 0 (eval [] term)
let rec size = function Var _ -> 1 | Lam t -> 1 + size t | App (f, a) -> 1 + size f + size a
let ( $ ) f a = App (f, a)

let numeral n =
  let rec go n = if n = 0 then Var 0 else Var 1 $ go (n - 1) in
  Lam (Lam (go n))

let times = Lam (Lam (Lam (Var 2 $ (Var 1 $ Var 0))))
let leaf = Lam (Lam (Var 0))
let node = Lam (Lam (Lam (Lam (Var 1 $ (Var 3 $ Var 1 $ Var 0) $ (Var 2 $ Var 1 $ Var 0)))))
let full_tree = Lam (Var 0 $ Lam (node $ Var 0 $ Var 0) $ leaf)

let () =
  let total = ref 0 in
  for round = 1 to 18 do
    let a = numeral (60 + round) and b = numeral 90 in
    if normalize (times $ a $ b) = normalize (times $ b $ a) then incr total;
    total := !total + size (normalize (full_tree $ numeral 15))
  done;
  print_int !total;
  print_newline ()
