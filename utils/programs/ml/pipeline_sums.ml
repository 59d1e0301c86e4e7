(* Sums over mapped and filtered ranges. *)
let sum = List.fold_left ( + ) 0

let even_squares n =
  List.init n (fun i -> i + 1)
  |> List.map (fun x -> x * x)
  |> List.filter (fun x -> x mod 2 = 0)
  |> sum

let weighted n =
  sum (List.mapi (fun i x -> i * x) (List.map (fun x -> x land 255) (List.init n (fun i -> 3 * i + n))))

let () =
  let rec rounds k total = if k = 0 then total else rounds (k - 1) (total + even_squares (5000 + k) + weighted (5000 + k)) in
  print_int (rounds 1000 0); print_newline ()
