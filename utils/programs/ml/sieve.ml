(* The sieve of Eratosthenes on lists. *)
let rec range low high = if low > high then [] else low :: range (low + 1) high

let rec sieve = function
  | [] -> []
  | p :: rest -> p :: sieve (List.filter (fun n -> n mod p <> 0) rest)

let () =
  let primes = sieve (range 2 60_000) in
  print_int (List.length primes); print_string " ";
  print_int (List.fold_left max 0 primes); print_newline ()
