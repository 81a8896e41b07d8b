<?php
function one() { static $s = 1; return $s = $s * 16807 % 2147483647; }
function two() { static $s = 1; return $s = $s * 48271 % 2147483647; }
