prime :: Int
prime = 1000003

power :: Int -> Int -> Int
power x n
  | n == 0 = 1
  | n `rem` 2 == 0 = power (x * x `rem` prime) (n `quot` 2)
  | otherwise = x * power x (n - 1) `rem` prime

scale :: Int -> [Int] -> [Int]
scale _ [] = []
scale k (x : rest) = (k * x `rem` prime) : scale k rest

add :: [Int] -> [Int] -> [Int]
add (x : xs) (y : ys) = ((x + y) `rem` prime) : add xs ys
add [] rest = rest
add rest [] = rest

mul :: [Int] -> [Int] -> [Int]
mul (x : xs') ys@(y : ys') = (x * y `rem` prime) : add (scale x ys') (mul xs' ys)
mul _ _ = []

integral :: [Int] -> [Int]
integral xs = 0 : go 1 xs
  where
    go _ [] = []
    go n (x : rest) = (x * power n (prime - 2) `rem` prime) : go (n + 1) rest

nth :: [Int] -> Int -> Int
nth [] _ = 0
nth (x : rest) n = if n == 0 then x else nth rest (n - 1)

main = do
  let trees = 1 : mul trees trees
      tangent = integral (add [1] (mul tangent tangent))
  print (nth trees 1200)
  print (nth tangent 1201)
