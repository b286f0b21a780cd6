// The lock comes before the list is read. Each answer is unique, so taking it out first makes a repeat harmless.
MATCH (c:Crawl {name: $crawl})
SET c.answering = true
REMOVE c.answering
WITH c
SET c.answers = [answer IN coalesce(c.answers, []) WHERE answer <> $answer] + $answer
