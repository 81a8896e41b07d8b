\\ Any error ends the run, with the exit code 1.
default(recover, 0);
default(breakloop, 0);
default(debugmem, 0);
default(parisizemax, 2^31);
default(realprecision, 60);

passed = 0;
confirm(holds, what) = if(!holds, error("check failed: ", what)); passed++; print("ok  ", what);
equal(found, stated, what) = confirm(found == stated, Str(what, " is ", stated, if(found == stated, "", Str(", but PARI finds ", found))));
finish() = if(!passed, error("there is nothing to check")); print("all checks passed"); quit();

\\ The primes only spare PARI the factoring, and each is proved first.
check_primes(P) = foreach(P, p, confirm(isprime(p), Str(p, " is prime")); addprimes(p));

\\ A generator G is a list of parts. An LCG is x <- ax + c mod m. An MRG is
\\ x(n) = a[1] x(n-1) + ... + a[k] x(n-k) mod m, and its seed lists k values, oldest first.
lcg(a, c, m, seed) = ["lcg", a, c, m, seed];
mrg(a, m, seed) = ["mrg", a, 0, m, seed];
polynomial(a, m) = Mod(1, m) * Pol(concat(1, -a));

\\ The LCG that takes n steps at once.
leap(part, n) = my([family, a, c, m, seed] = part, M = lift(Mod([a, c; 0, 1], m)^n)); lcg(M[1, 1], M[1, 2], m, seed);

\\ The state of a part after n steps, as a list.
state(part, n) = {
  my([family, a, c, m, seed] = part, power);
  if(family == "lcg", [family, a, c] = leap(part, n); return([(a * seed + c) % m]));
  power = Mod('x, polynomial(a, m))^n;
  vector(#a, j, Vecrev(liftall(power * 'x^(j - 1)), #a) * seed~ % m);
}
states(G, n) = [state(part, n) | part <- G];

\\ The largest order of a unit modulo m.
carmichael(m) = lcm(concat(1, znstar(m).cyc));

\\ The longest period that a part of this form and modulus can have.
maximum(part) = {
  my([family, a, c, m, seed] = part, p, e);
  if(family == "lcg", return(if(c, m, carmichael(m))));
  if(!e = isprimepower(m, &p), error("the modulus is not a power of a prime"));
  (p^#a - 1) * p^(e - 1);
}

\\ After `tail` steps and no fewer, the state repeats every n steps, and not every n/q for a prime q.
check_period(G, tail, n) = {
  my(repeats = (start, steps) -> states(G, start) == states(G, start + steps));
  confirm(repeats(tail, n) && !(tail && repeats(tail - 1, n)) && ![q | q <- factor(n)[, 1], repeats(tail, n / q)],
    Str("the state has the period ", n, " after ", tail, " steps"));
}

check_maximal(G) = foreach(G, part, check_period([part], 0, maximum(part)));

\\ `out` makes the output from the newest value of each part. The state repeats every n steps, and for
\\ each prime q, one of the first outputs differs from the output n/q steps later.
check_output_period(G, out, tail, n) = {
  my(value = i -> out([s[#s] | s <- states(G, tail + i)]));
  my(differs = steps -> for(i = 0, 10^5, if(value(i) != value(i + steps), return(1))); 0);
  confirm(states(G, tail) == states(G, tail + n) && ![q | q <- factor(n)[, 1], !differs(n / q)],
    Str("the output has the period ", n));
}

order(a, m) = if(gcd(a, m) == 1, znorder(Mod(a, m)), 0);
is_root(a, m) = order(a, m) == eulerphi(m);
count_of_roots(m) = if(carmichael(m) == eulerphi(m), eulerphi(eulerphi(m)), 0);
smallest_root(m) = my(a = 1); while(!is_root(a, m), a++); a;
check_roots(m, all) = confirm(#Set([a | a <- all, a < m && is_root(a, m)]) == #all && #all == count_of_roots(m), "the list holds each primitive root once");

\\ The modulus of the lattice of every lag-th value. It is m/4 for an LCG with c = 0, m = 2^e,
\\ a = 3 or 5 mod 8 and an odd seed. Any other LCG's cycle lies in one class modulo m/r, and it is r.
lattice_modulus(G, part, lag) = {
  if(part[1] == "mrg", return(part[4]));
  my([family, a, c, m, seed] = leap(part, lag));
  if(#G == 1 && !c && m >= 8 && hammingweight(m) == 1 && seed % 2 && (a % 8 == 3 || a % 8 == 5), return(m / 4));
  while(gcd(m, a) > 1, m /= gcd(m, a));
  m / gcd(m, (a - 1) * seed + c);
}
whole_modulus(G, lag) = vecprod([lattice_modulus(G, part, lag) | part <- G]);
coefficients(part) = if(part[1] == "lcg", [part[2]], part[2]);

\\ A basis, in columns, for the values at lag * places. The dual lattice holds the u for which
\\ sum(u[i] x^(lag * places[i])) is 0 modulo each part's characteristic polynomial and lattice modulus.
basis(G, lag, places) = {
  my(B = matid(#places));
  foreach(G, part,
    my(m = lattice_modulus(G, part, lag), a = coefficients(part), powers);
    if(m == 1, next);
    powers = matconcat([Colrev(liftall(Mod('x, polynomial(a, m))^(lag * i)), #a) | i <- places]);
    B *= matsolvemod(powers * B % m, m, vectorv(#a), 1)[2];
  );
  if(primal, B = whole_modulus(G, lag) * (B~)^-1);
  B * qflll(B);
}

\\ The size of a vector is the sum of the squares of its entries, or with `l1` of their absolute values.
size(v) = if(l1, normlp(v, 1), norml2(v));

\\ The least size of a vector other than 0, if that is at most `most`, and otherwise more than `most`.
least(B, most) = {
  my(gram = B~ * B, radius = if(l1, most^2, most), found);
  \\ PARI's quick enumeration is for small entries. The margin is for its rounding.
  found = qfminim(gram, radius + radius \ 10^6 + 1, , if(vecmax(abs(gram)) < 10^9 && radius < 10^9, 0, 2))[3];
  vecmin(concat(most + 1, [size(B * v) | v <- Vec(found)]));
}

\\ The length that scores 1 in dimension t.
perfect(G, lag, t) = {
  my(volume = vecprod([lattice_modulus(G, part, lag)^min(t, #coefficients(part)) | part <- G]));
  my(cube = whole_modulus(G, lag)^t, root = if(primal, cube / volume, volume)^(1 / t));
  if(volume == cube, root, l1, root * t!^(1 / t), root * sqrt(hermite[t]));
}
score(G, lag, t, s) = if(l1, s, sqrt(s)) / perfect(G, lag, t);

\\ The shortest vector of all these sets of t places has the size s, and that is its score.
check_size(G, lag, sets, s, stated) = {
  my(t = #sets[1], found = vecmin([least(basis(G, lag, places), s) | places <- sets]));
  confirm(found == s, Str("the shortest vector in dimension ", t, " has the size ", s));
  confirm(abs(score(G, lag, t, s) - stated) <= 1e-9 * stated + 1e-300, strprintf("its score is %.6g", stated));
}

\\ In dimension t, no vector scores under `stated`.
reaches(G, lag, sets, stated) = {
  my(bar = (stated * perfect(G, lag, #sets[1]))^if(l1, 1, 2), s = ceil(bar * (1 - 1e-9)) - 1);
  s < 1 || ![places | places <- sets, least(basis(G, lag, places), s) <= s];
}
successive(t) = [[0..t - 1]];
check_lowest(G, lags, dimensions, stated) = {
  confirm(![t | t <- dimensions; lag <- lags, !reaches(G, lag, successive(t), stated)],
    strprintf("no score in dimensions %d to %d is under %.6g", dimensions[1], dimensions[#dimensions], stated));
}

\\ The sets of t places below `bound` that contain 0.
projections(t, bound) = my(sets = List()); forsubset([bound - 1, t - 1], s, listput(~sets, concat(0, Vec(s)))); Vec(sets);

\\ The constants of the scores: Hermite's up to dimension 8, and tabulated ones beyond.
hermite = [1, (4/3)^(1/2), 2^(1/3), 4^(1/4), 8^(1/5), (64/3)^(1/6), 64^(1/7), 2];
