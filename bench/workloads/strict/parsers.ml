(* Parser combinators over a string: closures that build closures, and backtracking. *)
type 'a parser = string -> int -> ('a * int) option

let return x : 'a parser = fun _ at -> Some (x, at)
let ( >>= ) p f = fun text at -> match p text at with None -> None | Some (x, next) -> f x text next
let ( <|> ) p q = fun text at -> match p text at with None -> q text at | found -> found
let ( <$> ) f p = p >>= fun x -> return (f x)
let ( *> ) p q = p >>= fun _ -> q
let ( <* ) p q = p >>= fun x -> q *> return x

let satisfy test text at =
  if at < String.length text && test text.[at] then Some (text.[at], at + 1) else None

let rec many p text at = (many1 p <|> return []) text at
and many1 p = p >>= fun x -> many p >>= fun rest -> return (x :: rest)

let spaces = many (satisfy (fun c -> c = ' '))
let symbol c = satisfy (fun d -> d = c) <* spaces

let number =
  List.fold_left (fun n c -> (n * 10) + Char.code c - Char.code '0') 0
  <$> many1 (satisfy (fun c -> '0' <= c && c <= '9'))
  <* spaces

let chain operand operator =
  let rec more left = (operator >>= fun f -> operand >>= fun right -> more (f left right)) <|> return left in
  operand >>= more

type expr = Num of int | Neg of expr | Add of expr * expr | Sub of expr * expr | Mul of expr * expr

let additive = symbol '+' *> return (fun a b -> Add (a, b)) <|> symbol '-' *> return (fun a b -> Sub (a, b))
let multiplicative = symbol '*' *> return (fun a b -> Mul (a, b))

let rec expr text at = chain term additive text at
and term text at = chain factor multiplicative text at

and factor text at =
  (((fun n -> Num n) <$> number)
  <|> (symbol '(' *> expr <* symbol ')')
  <|> ((fun e -> Neg e) <$> symbol '-' *> factor))
    text at

let rec eval = function
  | Num n -> n
  | Neg e -> -eval e
  | Add (a, b) -> (eval a + eval b) mod 1000003
  | Sub (a, b) -> (eval a - eval b) mod 1000003
  | Mul (a, b) -> eval a * eval b mod 1000003

let rec sample depth seed =
  if depth = 0 then string_of_int (seed mod 1000)
  else
    let left = sample (depth - 1) (seed * 48271 mod 2147483647) in
    let right = sample (depth - 1) (seed * 16807 mod 2147483647) in
    match seed mod 4 with
    | 0 -> left ^ " + " ^ right
    | 1 -> "(" ^ left ^ " - " ^ right ^ ")"
    | 2 -> left ^ " * " ^ right
    | _ -> "-(" ^ left ^ " + " ^ right ^ ")"

let () =
  let text = sample 11 42 in
  let total = ref 0 in
  for round = 1 to 130 do
    match expr (string_of_int round ^ " * " ^ text) 0 with
    | Some (e, stop) -> total := !total + eval e + stop
    | None -> failwith "syntax error"
  done;
  print_int !total;
  print_newline ()
