MATCH (c:Crawl {name: $crawl})
SET c.map_digest = $digest, c.map_random_seed = $random_seed
