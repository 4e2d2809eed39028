import Prelude hiding (map, concatMap, filter, sum)

data Op = Add | Sub | Mul | Div
data Expr = Num Int | Op Op Expr Expr

map _ [] = []
map f (x : rest) = f x : map f rest

append [] ys = ys
append (x : rest) ys = x : append rest ys

concatMap _ [] = []
concatMap f (x : rest) = append (f x) (concatMap f rest)

filter _ [] = []
filter keep (x : rest) = if keep x then x : filter keep rest else filter keep rest

sum :: [Int] -> Int
sum [] = 0
sum (x : rest) = x + sum rest

picks [] = []
picks (x : rest) = (x, rest) : map (\(y, others) -> (y, x : others)) (picks rest)

arrangements items =
  [] : concatMap (\(x, others) -> map (\rest -> x : rest) (arrangements others)) (picks items)

splits [] = []
splits [_] = []
splits (x : rest) = ([x], rest) : map (\(left, right) -> (x : left, right)) (splits rest)

useful :: Op -> Int -> Int -> Bool
useful Add x y = x <= y
useful Sub x y = x > y
useful Mul x y = x > 1 && x <= y
useful Div x y = y > 1 && x `rem` y == 0

apply :: Op -> Int -> Int -> Int
apply Add x y = x + y
apply Sub x y = x - y
apply Mul x y = x * y
apply Div x y = x `quot` y

combine (a, x) (b, y) =
  map (\op -> (Op op a b, apply op x y)) (filter (\op -> useful op x y) [Add, Sub, Mul, Div])

results :: [Int] -> [(Expr, Int)]
results [n] = [(Num n, n)]
results numbers = concatMap both (splits numbers)
  where
    both (left, right) =
      let rights = results right
       in concatMap (\a -> concatMap (combine a) rights) (results left)

size :: Expr -> Int
size (Num _) = 1
size (Op _ a b) = size a + size b

solutions numbers target = filter (\(_, n) -> n == target) (concatMap results (arrangements numbers))

main = print (sum (map (\(e, _) -> size e) found))
  where found = concatMap (\n -> solutions [2, 3, 7, n, 25, 75] 831) [4, 6, 8, 9, 10]
